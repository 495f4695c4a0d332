use std::cell::RefCell;

use crate::html::regions::{Region, mark};
use crate::page::SlotView;
use crate::platform::opaque_debug;
use crate::request::NavigationRequest;

/// What a [`Layout`](crate::Layout)'s show has to work with, besides the content.
pub struct Frame<'a, V, T = ()> {
    nav: &'a NavigationRequest,
    data: &'a T,
    slots: RefCell<&'a mut Vec<SlotView<V>>>,
}

opaque_debug!(Frame<'a, V, T>);

impl<'a, V: 'static, T> Frame<'a, V, T> {
    pub(super) fn new(
        nav: &'a NavigationRequest,
        data: &'a T,
        slots: &'a mut Vec<SlotView<V>>,
    ) -> Self {
        Self {
            nav,
            data,
            slots: RefCell::new(slots),
        }
    }

    pub(super) fn into_slots(self) -> &'a mut Vec<SlotView<V>> {
        self.slots.into_inner()
    }

    /// What the layout fetched.
    pub fn data(&self) -> &'a T {
        self.data
    }

    /// The request, for the location, layout data, metadata and config.
    pub fn request(&self) -> &'a NavigationRequest {
        self.nav
    }

    /// Takes the view out of a slot, if it is filled. Outer layouts then find it empty.
    pub fn slot(&self, name: &str) -> Option<V> {
        let (active, mut view) = SlotView::take(&mut self.slots.borrow_mut(), name)?;
        let region = Region::Slot {
            name,
            view: active.as_deref(),
        };
        mark(self.nav, region, &mut view);
        Some(view)
    }
}
