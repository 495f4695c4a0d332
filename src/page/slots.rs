//! What stands in a page's named slots.

use tower::BoxError;

use super::live::CloneView;
use super::views::Views;
use super::{Name, Page};
use crate::error::panic::contain;

pub(crate) struct SlotView<V> {
    pub(crate) name: Name,
    /// Who filled the slot. Of two that fill the same one, the inner counts.
    pub(crate) level: u16,
    pub(crate) content: SlotContent<V>,
}

pub(crate) enum SlotContent<V> {
    View(V),
    Views(Views<V>),
}

impl<V> SlotView<V> {
    /// The level of what the page itself fills.
    pub(super) const PAGE: u16 = u16::MAX;

    /// The one that counts for the slot with this name.
    pub(crate) fn position(all: &[Self], name: &str) -> Option<usize> {
        let named = all.iter().enumerate().filter(|(_, it)| it.name == name);
        Some(named.max_by_key(|(_, it)| it.level)?.0)
    }

    pub(super) fn clone_with(&self, clone: CloneView<V>) -> Self {
        let content = match &self.content {
            SlotContent::View(view) => SlotContent::View(clone(view)),
            SlotContent::Views(views) => SlotContent::Views(views.clone_with(clone)),
        };
        let (name, level) = (self.name.clone(), self.level);
        Self {
            name,
            level,
            content,
        }
    }

    pub(super) fn view(&self) -> Option<&V> {
        match &self.content {
            SlotContent::View(view) => Some(view),
            SlotContent::Views(views) => views.active_view(),
        }
    }
}

impl<V> Page<V> {
    /// Puts what a slot of `level` gave in the place of what it gave before.
    pub(crate) fn fill_slot(&mut self, name: Name, level: u16, page: Option<Self>) {
        let slots = &mut self.extras_mut().slots;
        slots.retain(|it| (&it.name, it.level) != (&name, level));
        if let Some(page) = page {
            self.absorb(page.extras, level);
            let content = SlotContent::View(page.view);
            self.extras_mut().slots.push(SlotView {
                name,
                level,
                content,
            });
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

    pub(super) fn activate_view(&mut self, slot: &str, view: &str) {
        if let Some((_, views)) = self.all_views().filter(|(name, _)| *name == slot).last() {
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
