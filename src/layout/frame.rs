use std::cell::RefCell;

use crate::NavigationRequest;
use crate::page::{Content, Fill};
use crate::platform::opaque_debug;
use crate::request::Region;

/// What a [`Layout`](crate::Layout)'s show has to work with, besides the content.
pub struct Frame<'a, V, T = ()> {
    nav: &'a NavigationRequest,
    data: &'a T,
    slots: RefCell<&'a mut Vec<Fill<V>>>,
}

opaque_debug!(Frame<'a, V, T>);

impl<'a, V: 'static, T> Frame<'a, V, T> {
    pub(super) fn new(
        nav: &'a NavigationRequest,
        data: &'a T,
        slots: &'a mut Vec<Fill<V>>,
    ) -> Self {
        Self {
            nav,
            data,
            slots: RefCell::new(slots),
        }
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
        let mut slots = self.slots.borrow_mut();
        let index = Fill::position(&slots, name)?;
        let fill = slots.remove(index);
        slots.retain(|other| other.name != name);

        let (active, mut view) = match fill.content {
            Content::View(view) => (None, view),
            Content::Views(views) => {
                let (active, view) = views.into_active();
                (Some(active), view)
            }
        };
        if let Some(mark) = self.nav.origin().mark {
            mark(
                Region::Slot {
                    name,
                    view: active.as_deref(),
                },
                &mut view,
            );
        }
        Some(view)
    }
}
