//! A page with its slots and layouts, and folding them into one view.

use std::sync::Arc;

use tower::BoxError;

use super::Plan;
use crate::error::panic::contain;
use crate::layout::LayoutShow;
use crate::page::{Content, Fill, Name};
use crate::platform::AnyArc;
use crate::platform::used::{Fills, Layouts, List, Maybe};
use crate::request::{Cursor, Note, Region, Role};
use crate::{NavigationRequest, Page, Views};

/// A page before its layouts are folded around it. A client keeps one, and folds it again when a
/// deferred slot arrives or a view is switched.
#[derive(Clone)]
pub(crate) struct Scene<V> {
    pub(crate) nav: NavigationRequest,
    pub(super) page: Page<V>,
    /// From the root inward.
    layouts: List<Layouts, (u16, LayoutShow<V>, AnyArc)>,
}

pub(crate) type CopyScene<V> = fn(&Scene<V>) -> Maybe<Fills, Scene<V>>;

impl<V: 'static> Scene<V> {
    pub(crate) fn copy(&self) -> Maybe<Fills, Self>
    where
        V: Clone,
    {
        Maybe::derive(|| Some(self.clone()))
    }

    pub(super) fn new(
        plan: &Plan<V>,
        nav: &NavigationRequest,
        mut page: Page<V>,
        visible: u16,
    ) -> Self {
        let layouts = (0..visible)
            .zip(&plan.levels)
            .filter_map(|(number, level)| {
                let layout = level.layout.get()?;
                let data = nav.read(|journal| journal.fetched(number));
                let data = data.or_else(|| layout.stand_in.clone());
                Some((
                    number,
                    layout.show.clone(),
                    data.unwrap_or_else(|| Arc::new(())),
                ))
            });
        let layouts = List::derive(|| layouts.collect());

        let own_status = page.extras.as_ref().and_then(|extras| extras.status);
        nav.read(|journal| {
            for (_, note) in &journal.notes {
                match note {
                    Note::LayoutData(value) => page
                        .extras_mut()
                        .layout_data
                        .edit(|all| all.push(value.clone())),
                    Note::Status(status) => page.extras_mut().status = own_status.or(Some(*status)),
                    _ => {}
                }
            }
        });
        Self {
            nav: nav.clone(),
            page,
            layouts,
        }
    }

    /// Puts what a slot of `level` gave in the place of what it gave before.
    pub(crate) fn fill(&mut self, name: Name, level: u16, page: Option<Page<V>>) {
        let slots = &mut self.page.extras_mut().slots;
        slots.edit(|slots| slots.retain(|fill| (&fill.name, fill.level) != (&name, level)));
        if let Some(page) = page {
            self.page.absorb(page.extras, level);
            let content = Content::View(page.view);
            let fill = Fill {
                name,
                level,
                content,
            };
            self.page.extras_mut().slots.edit(|slots| slots.push(fill));
        }
    }

    pub(crate) fn all_views(&mut self) -> impl Iterator<Item = (&Name, &mut Views<V>)> {
        let fills = self
            .page
            .extras
            .iter_mut()
            .flat_map(|extras| extras.slots.iter_mut());
        fills.filter_map(|fill| match &mut fill.content {
            Content::Views(views) => Some((&fill.name, views)),
            Content::View(_) => None,
        })
    }

    pub(crate) fn views(&mut self, slot: &str) -> Option<&mut Views<V>> {
        self.all_views()
            .filter(|(name, _)| *name == slot)
            .last()
            .map(|(_, views)| views)
    }

    pub(crate) fn activate(&mut self, slot: &str, view: &str) {
        if let Some(views) = self.views(slot) {
            views.activate(view);
        }
    }

    /// Renders the views that are active, which in a client are those that were last.
    pub(super) fn open_views(&mut self) -> Result<(), BoxError> {
        let has_views = self.all_views().next().is_some();
        let visit = self.nav.visit().filter(|_| has_views);
        let active = visit
            .map(|visit| (visit.active_views)())
            .unwrap_or_default();
        for (slot, view) in active.iter() {
            self.activate(slot, view);
        }
        self.render_active()
    }

    pub(crate) fn render_active(&mut self) -> Result<(), BoxError> {
        contain(|| {
            self.all_views()
                .for_each(|(_, views)| views.render_active());
            Ok(())
        })
    }

    /// On failure, the slots that no layout has taken are left in `leftovers`.
    pub(crate) fn fold(
        self,
        leftovers: &mut List<Fills, Fill<V>>,
    ) -> Result<Page<V>, (u16, BoxError)> {
        let Self {
            nav,
            mut page,
            layouts,
        } = self;
        let mark = |region: Region<'_>, view: &mut V| {
            nav.origin().mark.inspect(|mark| mark(region, view));
        };
        let Some(layouts) = layouts.into_used().filter(|it| !it.is_empty()) else {
            return Ok(page);
        };
        mark(Region::Content, &mut page.view);

        for (level, show, data) in layouts.into_iter().rev() {
            let Page {
                view: content,
                mut extras,
            } = page;
            let mut slots = extras
                .as_mut()
                .map(|it| it.slots.edit(std::mem::take))
                .unwrap_or_default();
            let nav = nav.at(Cursor {
                next: u32::MAX,
                level,
                role: Role::Filter,
            });
            let shown = match contain(|| show(&nav, &data, &mut slots, content)) {
                Ok(shown) => shown,
                Err(error) => {
                    *leftovers = List::derive(|| slots);
                    return Err((level, error));
                }
            };
            page = Page {
                view: shown.view,
                extras,
            };
            if !slots.is_empty() {
                page.extras_mut().slots = List::derive(|| slots);
            }
            page.absorb(shown.extras, level);

            let info = nav
                .matched()
                .and_then(|it| it.entry().levels.get(usize::from(level)));
            let prefix = info.map_or("", |info| &info.prefix);
            mark(Region::Layout { level, prefix }, &mut page.view);
        }
        Ok(page)
    }
}
