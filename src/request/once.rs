//! Work that several steps of a navigation need, and that must not be done twice.

use std::future::ready;
use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::WeakShared;

use super::NavigationRequest;
use super::note::Note;
use crate::platform::{AnyArc, BoxFuture, Lock, MaybeSend, MaybeSync};

enum State<T> {
    Waiting,
    /// Weak, because the work holds the request that holds this.
    Running(WeakShared<BoxFuture<'static, T>>),
    Done(T),
}

impl NavigationRequest {
    /// Does `work` once in this navigation, however many steps ask and however often they are retried.
    /// Those with the same `key`, by address, share its result.
    ///
    /// A retry does not repeat the work, so it keeps what the work wrote, such as a renewed cookie. If
    /// all who wait for it are dropped, the next to ask begins it again.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tower_nav::BoxError> {
    /// let (nav, key) = (tower_nav::NavigationRequest::parse("/")?, std::sync::Arc::new(()));
    /// assert_eq!(nav.once(&key, async |_| "first").await, "first");
    /// assert_eq!(nav.once(&key, async |_| "second").await, "first");
    /// # Ok(()) }
    /// ```
    pub fn once<K, F, Fut, T>(&self, key: &Arc<K>, work: F) -> BoxFuture<'static, T>
    where
        K: MaybeSend + MaybeSync + 'static,
        F: FnOnce(Self) -> Fut + MaybeSend + 'static,
        Fut: Future<Output = T> + MaybeSend,
        T: Clone + MaybeSend + MaybeSync + 'static,
    {
        let shared = self.state_of::<T>(key.clone());
        let state = shared.downcast_ref::<Lock<State<T>>>();
        let mut state = state.expect("it was chosen by its type").lock();
        match &*state {
            State::Done(result) => return Box::pin(ready(result.clone())),
            State::Running(work) if let Some(work) = work.upgrade() => return Box::pin(work),
            State::Waiting | State::Running(_) => {}
        }

        let (nav, shared) = (self.clone().lasting(), shared.clone());
        let work: BoxFuture<'static, T> = Box::pin(async move {
            let result = work(nav).await;
            if let Some(state) = shared.downcast_ref::<Lock<State<T>>>() {
                *state.lock() = State::Done(result.clone());
            }
            result
        });
        let work = work.shared();
        *state = work.downgrade().map_or(State::Waiting, State::Running);
        Box::pin(work)
    }

    /// Whether this handle's step has written anything: data, a header, a hand-off. Inside
    /// [`once`](Self::once), only what such work wrote counts.
    pub fn has_written(&self) -> bool {
        self.journal().read(|journal| {
            let mut notes = journal.notes.iter();
            notes.any(|(by, note)| {
                by.is_same_work(self.author) && !matches!(note, Note::Once { .. })
            })
        })
    }

    /// The handle for work that no retry repeats, so that none forgets what it writes.
    pub(crate) fn lasting(mut self) -> Self {
        self.author = self.author.once();
        self
    }

    fn state_of<T: MaybeSend + MaybeSync + 'static>(&self, key: AnyArc) -> AnyArc {
        let notes = &mut self.journal().lock().notes;
        for (_, note) in &*notes {
            if let Note::Once { key: own, state } = note
                && Arc::ptr_eq(own, &key)
                && state.is::<Lock<State<T>>>()
            {
                return state.clone();
            }
        }
        let new: AnyArc = Arc::new(Lock::new(State::<T>::Waiting));
        let state = new.clone();
        notes.push((self.author, Note::Once { key, state }));
        new
    }
}
