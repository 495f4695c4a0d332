use std::task::{Context, Poll};

use crate::error::NavigationError;
use crate::location::Location;
use crate::page::Page;
use crate::platform::MaybeSend;
use crate::request::Cause;

/// Where a [`Navigator`](super::Navigator) displays pages: the DOM, a terminal, a list in a test.
///
/// A closure that takes `&Page<V>` is one.
pub trait Screen<V>: MaybeSend + 'static {
    /// Displays a page, which is inside its layouts. The history is already at `location`.
    fn show(&mut self, page: &Page<V>, location: &Location, change: Change);

    /// Whether a new page can be displayed. The old one stays until it can, and a newer navigation can
    /// still overtake it. By default it always can.
    fn poll_prepared(&mut self, _page: &Page<V>, _cx: &mut Context<'_>) -> Poll<()> {
        Poll::Ready(())
    }

    /// Tells of a navigation that failed with no error page to show. Any displayed page stays.
    fn failed(&mut self, _error: &NavigationError) {}

    /// Whether there is time to render one inactive view. By default there always is.
    fn poll_idle(&mut self, _cx: &mut Context<'_>) -> Poll<()> {
        Poll::Ready(())
    }
}

impl<V, F: FnMut(&Page<V>) + MaybeSend + 'static> Screen<V> for F {
    fn show(&mut self, page: &Page<V>, _: &Location, _: Change) {
        self(page);
    }
}

/// Why a [`Screen`] is given a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Change {
    /// It is a new page.
    Page(Cause),
    /// It is the displayed page, and the visitor has moved within it: at most the fragment differs.
    Fragment(Cause),
    /// It is the displayed page, but a deferred slot has arrived, a view was switched or layout data
    /// was set.
    Slot,
}
