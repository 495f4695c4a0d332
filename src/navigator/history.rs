use std::task::{Context, Poll};

use tower::BoxError;

use crate::location::Location;
use crate::platform::MaybeSend;

/// A stack of visited locations, with the ways of a browser's: writes are immediate and can fail,
/// while traversals are only asked for, and reported when they have happened.
pub trait History: MaybeSend + 'static {
    /// The entry that it is at.
    fn current(&self) -> Entry;

    /// Adds an entry after the current one, in place of all that followed, and moves to it.
    ///
    /// # Errors
    ///
    /// If nothing was written. The navigator logs that, and displays the page all the same.
    fn push(&mut self, location: &Location) -> Result<(), BoxError>;

    /// Changes the location of the current entry.
    ///
    /// # Errors
    ///
    /// As for [`push`](Self::push).
    fn replace(&mut self, location: &Location) -> Result<(), BoxError>;

    /// Asks to move by `delta` entries, which is never zero.
    ///
    /// [`poll_traversal`](Self::poll_traversal) must then report an entry: the one it is still at,
    /// if it could not move. If the visitor moves first, that report is enough and this `go` is best
    /// dropped.
    fn go(&mut self, delta: i64);

    /// The entry that the next traversal arrived at, whether `go` or the visitor asked for it.
    fn poll_traversal(&mut self, cx: &mut Context<'_>) -> Poll<Entry>;

    /// Leaves the app for an [external](crate::Redirect::external) URL, in a new entry or in place
    /// of the current one.
    fn leave(&mut self, url: &str, replace: bool);

    /// The location that an absolute URL stands for, if it is one of this site's.
    fn own_location(&self, _url: &str) -> Option<Location> {
        None
    }
}

/// A place in a [`History`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub(super) index: i64,
    pub(super) location: Location,
}

impl Entry {
    /// Neighbouring entries have indexes that differ by one. The first can have any.
    pub fn new(index: i64, location: Location) -> Self {
        Self { index, location }
    }

    /// Its position.
    pub fn index(&self) -> i64 {
        self.index
    }

    /// Its URL, with the base path.
    pub fn location(&self) -> &Location {
        &self.location
    }
}
