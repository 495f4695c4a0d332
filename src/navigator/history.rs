use std::collections::VecDeque;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use tower::BoxError;

use crate::platform::Lock;
use crate::{Location, MaybeSend};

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
    /// if it could not move.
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

/// A [`History`] in memory, for terminals, desktop apps and tests.
///
/// Clones are the same history. Keep one to look at the entries, or to [`go`](History::go) as a
/// visitor's Back button would. As in a browser, a traversal happens later: when it is polled for.
#[derive(Clone, Debug)]
pub struct MemoryHistory(Arc<Lock<Stack>>);

#[derive(Debug, Default)]
struct Stack {
    entries: Vec<Location>,
    index: usize,
    asked: VecDeque<i64>,
    waker: Option<Waker>,
    left_for: Option<String>,
}

impl MemoryHistory {
    /// A history with one entry.
    pub fn new(start: Location) -> Self {
        Self(Arc::new(Lock::new(Stack {
            entries: vec![start],
            ..Stack::default()
        })))
    }

    /// Every entry, oldest first. [`current`](History::current) has an index into these.
    pub fn entries(&self) -> Vec<Location> {
        self.0.lock().entries.clone()
    }

    /// The URL of the last external redirect, which memory has no way to follow.
    pub fn left_for(&self) -> Option<String> {
        self.0.lock().left_for.clone()
    }
}

/// Starts at `/`.
impl Default for MemoryHistory {
    fn default() -> Self {
        Self::new(Location::default())
    }
}

impl Stack {
    fn current(&self) -> Entry {
        Entry::new(self.index as i64, self.entries[self.index].clone())
    }
}

impl History for MemoryHistory {
    fn current(&self) -> Entry {
        self.0.lock().current()
    }

    fn push(&mut self, location: &Location) -> Result<(), BoxError> {
        let stack = &mut *self.0.lock();
        stack.index += 1;
        stack.entries.truncate(stack.index);
        stack.entries.push(location.clone());
        Ok(())
    }

    fn replace(&mut self, location: &Location) -> Result<(), BoxError> {
        let stack = &mut *self.0.lock();
        stack.entries[stack.index] = location.clone();
        Ok(())
    }

    fn go(&mut self, delta: i64) {
        let mut stack = self.0.lock();
        stack.asked.push_back(delta);
        let waker = stack.waker.take();
        drop(stack);
        waker.into_iter().for_each(Waker::wake);
    }

    fn poll_traversal(&mut self, cx: &mut Context<'_>) -> Poll<Entry> {
        let stack = &mut *self.0.lock();
        let Some(delta) = stack.asked.pop_front() else {
            stack.waker = Some(cx.waker().clone());
            return Poll::Pending;
        };
        let index = isize::try_from(delta)
            .ok()
            .and_then(|delta| stack.index.checked_add_signed(delta));
        stack.index = index
            .filter(|index| *index < stack.entries.len())
            .unwrap_or(stack.index);
        Poll::Ready(stack.current())
    }

    fn leave(&mut self, url: &str, _replace: bool) {
        self.0.lock().left_for = Some(url.to_owned());
    }
}
