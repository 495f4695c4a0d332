//! Fetches and scope state that are begun for one navigation, and finished or used by another.
//!
//! The navigation that follows a preload runs every filter again, so that a guard sees the present.
//! Only its fetches are taken over, whether they are done or still in flight.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::BoxError;

use crate::error::panic::contain_async;
use crate::location::Location;
use crate::platform::{AnyBox, BoxFuture, Lock};
use crate::request::{Fetcher, NavigationRequest, Note, Part, Stay};
use crate::table::LevelInfo;

#[derive(Default)]
pub(in crate::navigator) struct Preload {
    fetches: Lock<Vec<Arc<ParkedFetch>>>,
    stays: Lock<Vec<Arc<Stay>>>,
}

struct ParkedFetch {
    level: Arc<LevelInfo>,
    part: Part,
    /// A layer around the router may rewrite a URL in another way each time.
    location: Location,
    /// There is none once it has failed, and it is then simply run again.
    state: Lock<Option<FetchState>>,
}

/// A fetch's result, and all that it wrote.
type Fetched = (AnyBox, Vec<Note>);

enum FetchState {
    Running(BoxFuture<'static, Result<Fetched, BoxError>>),
    Done(Fetched),
}

impl ParkedFetch {
    fn new(nav: &NavigationRequest, fetch: &Arc<dyn Fetcher>) -> Option<Arc<Self>> {
        let (fetch, own) = (fetch.clone(), nav.clone().open_call());
        let fetching = Box::pin(async move {
            let data = contain_async(pin!(async { fetch.call(own.clone()).await })).await?;
            Ok((data, own.notes_of_frame()))
        });
        Some(Arc::new(Self {
            level: level_of(nav)?.clone(),
            part: nav.place().part,
            location: nav.location().clone(),
            state: Lock::new(Some(FetchState::Running(fetching))),
        }))
    }

    fn is_for(&self, nav: &NavigationRequest) -> bool {
        level_of(nav).is_some_and(|it| Arc::ptr_eq(it, &self.level))
            && self.part == nav.place().part
            && self.location.same_document(nav.location())
    }

    fn poll(&self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let (state, poll) = match self.state.take() {
            Some(FetchState::Running(mut fetching)) => match fetching.as_mut().poll(cx)? {
                Poll::Pending => (Some(FetchState::Running(fetching)), Poll::Pending),
                Poll::Ready(fetched) => (Some(FetchState::Done(fetched)), Poll::Ready(Ok(()))),
            },
            settled => (settled, Poll::Ready(Ok(()))),
        };
        *self.state.lock() = state;
        poll
    }
}

fn level_of(nav: &NavigationRequest) -> Option<&Arc<LevelInfo>> {
    nav.matched()?.entry().levels.get(nav.place().level())
}

impl Preload {
    /// Runs a fetch, but leaves it and its result here.
    ///
    /// The preload ends with the route's, so that one waits for all the others, and only its error counts.
    pub(super) async fn park(
        &self,
        nav: &NavigationRequest,
        fetch: Option<&Arc<dyn Fetcher>>,
    ) -> Result<(), BoxError> {
        let mut result = Ok(());
        if let Some(parked) = fetch.and_then(|it| ParkedFetch::new(nav, it)) {
            drop(self.take_fetch(nav));
            self.fetches.lock().push(parked.clone());
            result = poll_fn(|cx| parked.poll(cx)).await;
        }
        if nav.place().part != Part::Route {
            return Ok(());
        }
        poll_fn(|cx| self.poll(cx)).await;
        result
    }

    /// The result of this step's fetch, if that is here and [still valid](NavigationRequest::reuse_if).
    pub(super) async fn take_over(
        &self,
        nav: &NavigationRequest,
    ) -> Result<Option<AnyBox>, BoxError> {
        let (data, notes) = match self.take_fetch(nav) {
            Some(FetchState::Running(fetching)) => fetching.await?,
            Some(FetchState::Done(fetched)) => fetched,
            None => return Ok(None),
        };
        if notes
            .iter()
            .any(|it| matches!(it, Note::ReuseIf(is_valid) if !is_valid(nav)))
        {
            return Ok(None);
        }
        notes.into_iter().for_each(|note| nav.write(note));
        Ok(Some(data))
    }

    fn take_fetch(&self, nav: &NavigationRequest) -> Option<FetchState> {
        let mut fetches = self.fetches.lock();
        let index = fetches.iter().position(|it| it.is_for(nav))?;
        fetches.swap_remove(index).state.take()
    }

    pub(super) fn park_stay(&self, stay: Arc<Stay>) {
        self.stays.lock().push(stay);
    }

    /// That in the scope of this step.
    pub(super) fn take_stay(&self, nav: &NavigationRequest) -> Option<Arc<Stay>> {
        let (scope, mut stays) = (level_of(nav)?, self.stays.lock());
        let index = stays
            .iter()
            .position(|it| it.continues(scope, nav.params()))?;
        Some(stays.remove(index))
    }

    /// Keeps the fetches going, and is ready once none is in flight.
    pub(super) fn poll(&self, cx: &mut Context<'_>) -> Poll<()> {
        let fetches = self.fetches.lock().clone();
        match fetches.iter().filter(|it| it.poll(cx).is_pending()).count() {
            0 => Poll::Ready(()),
            _ => Poll::Pending,
        }
    }

    /// Drops the fetches that are still in flight, once nothing is going to poll them.
    pub(in crate::navigator) fn drop_unfinished(&self) {
        let mut fetches = self.fetches.take();
        fetches.retain(|parked| matches!(*parked.state.lock(), Some(FetchState::Done(_))));
        *self.fetches.lock() = fetches;
    }

    /// Drops and closes all that was not used. The fetches refer back to this, so it must be called.
    pub(in crate::navigator) fn clear(&self) {
        drop(self.fetches.take());
        self.stays.take().iter().rev().for_each(|stay| stay.close());
    }
}
