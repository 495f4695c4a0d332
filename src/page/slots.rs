//! What stands in a page's named slots.

use tower::BoxError;

use super::views::Views;
use super::{Name, Page};
use crate::error::panic::contain;
use crate::request::Depth;

#[derive(Clone)]
pub(crate) struct SlotView<V> {
    pub(crate) name: Name,
    /// Who filled the slot. Of two that fill the same one, the inner counts.
    pub(crate) depth: Depth,
    pub(super) content: SlotContent<V>,
}

#[derive(Clone)]
pub(super) enum SlotContent<V> {
    View(V),
    Views(Views<V>),
}

impl<V> SlotView<V> {
    /// The depth of what the page itself fills.
    pub(super) const PAGE: Depth = Depth::MAX;

    pub(super) fn new(name: Name, depth: Depth, content: SlotContent<V>) -> Self {
        Self {
            name,
            depth,
            content,
        }
    }

    /// The one that counts for the slot with this name.
    pub(super) fn position(all: &[Self], name: &str) -> Option<usize> {
        let named = all.iter().enumerate().filter(|(_, it)| it.name == name);
        Some(named.max_by_key(|(_, it)| it.depth)?.0)
    }

    /// Takes out what counts for a slot, and drops the rest. If that is one of several views, it comes
    /// with its name.
    pub(crate) fn take(all: &mut Vec<Self>, name: &str) -> Option<(Option<Name>, V)> {
        let slot = all.remove(Self::position(all, name)?);
        all.retain(|other| other.name != name);
        Some(match slot.content {
            SlotContent::View(view) => (None, view),
            SlotContent::Views(views) => {
                let (active, view) = views.into_active();
                (Some(active), view)
            }
        })
    }

    pub(super) fn view(&self) -> Option<&V> {
        match &self.content {
            SlotContent::View(view) => Some(view),
            SlotContent::Views(views) => views.active_view(),
        }
    }
}

impl<V> Page<V> {
    /// Puts what a slot at `depth` gave in the place of what it gave before.
    pub(crate) fn fill_slot(&mut self, name: Name, depth: Depth, page: Option<Self>) {
        let slots = &mut self.extras_mut().slots;
        slots.retain(|it| (&it.name, it.depth) != (&name, depth));
        if let Some(page) = page {
            self.absorb(page.extras, depth);
            let content = SlotContent::View(page.view);
            self.extras_mut()
                .slots
                .push(SlotView::new(name, depth, content));
        }
    }

    /// The slots that have several views.
    pub(crate) fn all_views(&mut self) -> impl Iterator<Item = (&Name, &mut Views<V>)> {
        let slots = self.extras.as_mut().map_or(&mut [][..], |it| &mut it.slots);
        slots.iter_mut().filter_map(|slot| match &mut slot.content {
            SlotContent::Views(views) => Some((&slot.name, views)),
            SlotContent::View(_) => None,
        })
    }

    pub(crate) fn views_in(&mut self, slot: &str) -> Option<&mut Views<V>> {
        let named = self.all_views().filter(|(name, _)| *name == slot);
        Some(named.last()?.1)
    }

    pub(crate) fn activate_view(&mut self, slot: &str, view: &str) {
        if let Some(views) = self.views_in(slot) {
            views.activate(view);
        }
    }

    pub(crate) fn render_active_views(&mut self) -> Result<(), BoxError> {
        contain(|| {
            self.all_views()
                .for_each(|(_, views)| views.render_active());
            Ok(())
        })
    }
}
