use std::collections::VecDeque;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use tower::BoxError;

use super::history::{Entry, History};
use crate::location::Location;
use crate::platform::Lock;

/// A [`History`] in memory, for terminals, desktop apps and tests.
///
/// Clones are the same history. Keep one to look at the entries, or to [`traverse`](Self::traverse)
/// it. As in a browser, a traversal happens later: when it is polled for.
#[derive(Clone, Debug)]
pub struct MemoryHistory(Arc<Lock<Stack>>);

#[derive(Debug, Default)]
struct Stack {
    entries: Vec<Location>,
    index: usize,
    asked: VecDeque<(i64, Asker)>,
    waker: Option<Waker>,
    left_for: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Asker {
    Navigator,
    Visitor,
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

    /// Moves by `delta` entries as a visitor's Back or Forward button would. Past either end it does
    /// nothing.
    pub fn traverse(&self, delta: i64) {
        self.ask(delta, Asker::Visitor);
    }

    fn ask(&self, delta: i64, asker: Asker) {
        let mut stack = self.0.lock();
        stack.asked.push_back((delta, asker));
        let waker = stack.waker.take();
        drop(stack);
        waker.into_iter().for_each(Waker::wake);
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
        self.ask(delta, Asker::Navigator);
    }

    fn poll_traversal(&mut self, cx: &mut Context<'_>) -> Poll<Entry> {
        let stack = &mut *self.0.lock();
        while let Some((delta, asker)) = stack.asked.pop_front() {
            let index = usize::try_from(delta.saturating_add(stack.index as i64)).ok();
            match index.filter(|&index| index < stack.entries.len() && index != stack.index) {
                Some(index) => stack.index = index,
                None if asker == Asker::Visitor => continue,
                None => {}
            }
            // What the navigator asked for counted from an entry that the visitor has now left.
            stack
                .asked
                .retain(|&(_, other)| asker == Asker::Navigator || other == Asker::Visitor);
            return Poll::Ready(stack.current());
        }
        stack.waker = Some(cx.waker().clone());
        Poll::Pending
    }

    fn leave(&mut self, url: &str, _replace: bool) {
        self.0.lock().left_for = Some(url.to_owned());
    }
}
