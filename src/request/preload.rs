//! Fetches and scope state that are begun for one navigation, and finished or used by another.
//!
//! The navigation that follows a preload runs every filter again, so that a guard sees the present.
//! Only its fetches are taken over, whether they are done or still in flight.

use std::future::{poll_fn, ready};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::{error, fmt};

use tower::BoxError;

use super::note::Note;
use super::stay::Stay;
use super::step_id::StepKind;
use crate::error::Cancel;
use crate::error::panic::contain;
use crate::location::Location;
use crate::pattern::Params;
use crate::platform::{AnyBox, BoxFuture, Lock};
use crate::table::LevelInfo;

/// A fetch that gives its result, and all that it wrote to the journal.
type Fetching = BoxFuture<'static, Result<(AnyBox, Vec<Note>), BoxError>>;

#[derive(Default)]
pub(crate) struct Preload {
    fetches: Lock<Vec<Arc<ParkedFetch>>>,
    stays: Lock<Vec<Arc<Stay>>>,
}

/// Which fetch is meant. A layer around the router may rewrite a URL in another way each time.
pub(crate) struct FetchKey {
    pub(crate) level: Arc<LevelInfo>,
    pub(crate) kind: StepKind,
    pub(crate) location: Location,
}

struct ParkedFetch {
    key: FetchKey,
    /// There is none once it has failed, and it is then simply run again.
    state: Lock<Option<FetchState>>,
}

enum FetchState {
    Running(Fetching),
    Done(AnyBox, Vec<Note>),
}

impl ParkedFetch {
    fn poll(&self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let (state, poll) = match self.state.take() {
            Some(FetchState::Running(mut fetching)) => match fetching.as_mut().poll(cx)? {
                Poll::Pending => (Some(FetchState::Running(fetching)), Poll::Pending),
                Poll::Ready((data, notes)) => {
                    (Some(FetchState::Done(data, notes)), Poll::Ready(Ok(())))
                }
            },
            settled => (settled, Poll::Ready(Ok(()))),
        };
        *self.state.lock() = state;
        poll
    }
}

impl Preload {
    /// Runs a fetch, but leaves it and its result here. It ends with an error: [`Preloaded`] at best.
    pub(crate) fn park(
        &self,
        key: FetchKey,
        fetching: Fetching,
    ) -> impl Future<Output = Result<AnyBox, BoxError>> + use<> {
        drop(self.take_fetch(&key));
        let state = Lock::new(Some(FetchState::Running(fetching)));
        let parked = Arc::new(ParkedFetch { key, state });
        self.fetches.lock().push(parked.clone());
        poll_fn(move |cx| parked.poll(cx).map(|done| done.and(Err(Preloaded.into()))))
    }

    pub(crate) fn take_fetch(&self, key: &FetchKey) -> Option<Fetching> {
        let mut fetches = self.fetches.lock();
        let index = fetches.iter().position(|parked| {
            Arc::ptr_eq(&parked.key.level, &key.level)
                && parked.key.kind == key.kind
                && parked.key.location.same_document(&key.location)
        })?;
        Some(match fetches.swap_remove(index).state.take()? {
            FetchState::Running(fetching) => fetching,
            FetchState::Done(data, notes) => Box::pin(ready(Ok((data, notes)))),
        })
    }

    pub(crate) fn park_stay(&self, stay: Arc<Stay>) {
        self.stays.lock().push(stay);
    }

    pub(crate) fn take_stay(
        &self,
        scope: &Arc<LevelInfo>,
        params: Params<'_>,
    ) -> Option<Arc<Stay>> {
        let mut stays = self.stays.lock();
        let index = stays.iter().position(|it| it.continues(scope, params))?;
        Some(stays.remove(index))
    }

    /// Keeps the fetches going that the navigation has yet to take over.
    pub(crate) fn poll(&self, cx: &mut Context<'_>) {
        let fetches = self.fetches.lock().clone();
        for parked in fetches {
            drop(contain(|| Ok(parked.poll(cx))));
        }
    }

    /// Drops the fetches that are still in flight, once nothing is going to poll them.
    pub(crate) fn drop_unfinished(&self) {
        let mut fetches = self.fetches.take();
        fetches.retain(|parked| matches!(*parked.state.lock(), Some(FetchState::Done(..))));
        *self.fetches.lock() = fetches;
    }

    /// Drops and closes all that was not used. The fetches refer back to this, so it must be called.
    pub(crate) fn clear(&self) {
        drop(self.fetches.take());
        self.stays.take().iter().rev().for_each(|stay| stay.close());
    }
}

/// How a preload stops short of a show. To layers it is a [`Cancel`].
#[derive(Debug)]
pub(crate) struct Preloaded;

impl Preloaded {
    pub(crate) fn is(error: &BoxError) -> bool {
        crate::error::find::<Self>(&**error).is_some()
    }
}

impl fmt::Display for Preloaded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the preload is complete")
    }
}

impl error::Error for Preloaded {
    fn source(&self) -> Option<&(dyn error::Error + 'static)> {
        Some(&Cancel)
    }
}
