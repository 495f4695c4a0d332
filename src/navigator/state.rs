use std::sync::Arc;

use super::visit::ViewStates;
use crate::location::Location;
use crate::page::{Page, ViewState};

/// What a [`Navigator`](super::Navigator) is doing and displaying, at one moment.
#[derive(Clone, Debug)]
pub struct NavigatorState<V> {
    pub(super) location: Location,
    pub(super) pending: Option<Location>,
    pub(super) page: Option<Arc<Page<V>>>,
    pub(super) views: ViewStates,
}

impl<V> NavigatorState<V> {
    /// The URL of the displayed page; before there is one, the URL that the app started at.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Where the navigation in flight leads. `None` means that the navigator is idle.
    pub fn pending(&self) -> Option<&Location> {
        self.pending.as_ref()
    }

    /// The displayed page.
    pub fn page(&self) -> Option<&Page<V>> {
        self.page.as_deref()
    }

    /// How far one of the displayed page's [`Views`](crate::Views) has come.
    pub fn view_state(&self, slot: &str, view: &str) -> Option<ViewState> {
        let found = self
            .views
            .iter()
            .find(|(own_slot, own, _)| own_slot == slot && own == view);
        found.map(|(_, _, state)| *state)
    }
}
