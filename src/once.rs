//! Work that is done once, for all who ask.

use std::borrow::Borrow;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use futures_util::FutureExt;
use futures_util::future::{Shared, WeakShared};

use crate::platform::{BoxFuture, Lock, MaybeSend, MaybeSync};

/// Those who wait for the work drive it, so it needs no runtime. It is dropped with the last of them.
pub(crate) struct Once<T>(Lock<State<T>>);

enum State<T> {
    New,
    /// Weak, because the work often holds what holds this.
    Begun(WeakShared<BoxFuture<'static, T>>),
    Done(T),
}

/// Whether an earlier run of the work was dropped before its end.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    First,
    Again,
}

/// Waits for the result of a [`Once`].
#[derive(Clone)]
pub(crate) enum Joined<T> {
    Running(Shared<BoxFuture<'static, T>>),
    Done(T),
}

impl<T> Default for Once<T> {
    fn default() -> Self {
        Self(Lock::new(State::New))
    }
}

impl<T: Clone + MaybeSend + MaybeSync + 'static> Once<T> {
    /// Joins the work, which begins unless it is under way or done.
    pub(crate) fn join<F: Future<Output = T> + MaybeSend>(
        owner: Arc<impl Borrow<Self> + MaybeSend + MaybeSync + 'static>,
        work: impl FnOnce(Start) -> F + MaybeSend + 'static,
    ) -> Joined<T> {
        let mut state = (*owner).borrow().0.lock();
        let start = match &*state {
            State::Done(result) => return Joined::Done(result.clone()),
            State::Begun(work) if let Some(work) = work.upgrade() => return Joined::Running(work),
            State::Begun(_) => Start::Again,
            State::New => Start::First,
        };
        let own = owner.clone();
        let work: BoxFuture<'static, T> = Box::pin(async move {
            let result = work(start).await;
            *(*own).borrow().0.lock() = State::Done(result.clone());
            result
        });
        let work = work.shared();
        *state = work.downgrade().map_or(State::New, State::Begun);
        Joined::Running(work)
    }

    /// Has the next to ask begin anew, if the work is done and `is_void` holds of its result.
    pub(crate) fn forget_if(&self, is_void: impl FnOnce(&T) -> bool) -> bool {
        let mut state = self.0.lock();
        let forgets = matches!(&*state, State::Done(result) if is_void(result));
        if forgets {
            *state = State::New;
        }
        forgets
    }
}

impl<T> Joined<T> {
    /// Whether the work would be dropped with this.
    pub(crate) fn is_last(&self) -> bool {
        matches!(self, Self::Running(work) if work.strong_count() == Some(1))
    }
}

impl<T> Unpin for Joined<T> {}

impl<T: Clone> Future for Joined<T> {
    type Output = T;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        match self.get_mut() {
            Self::Running(work) => work.poll_unpin(cx),
            Self::Done(result) => Poll::Ready(result.clone()),
        }
    }
}
