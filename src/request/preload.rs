//! Fetches that are begun for one navigation and finished or used by another.
//!
//! The navigation that follows a preload runs every filter again, so that a guard sees the present.
//! Only its fetches are taken over, whether they are done or still in flight.

use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Context, Poll};

use tower::BoxError;

use super::{Cause, NavigationRequest, Role, Stay};
use crate::error::panic::contain;
use crate::platform::used::{Fetches, List, Part, Preloadable, States};
use crate::platform::{AnyBox, Lock, dyn_shared};
use crate::table::LevelInfo;
use crate::{BoxFuture, Cancel};

type Fetching = BoxFuture<'static, Result<AnyBox, BoxError>>;

/// A fetch step, with its types erased.
pub(crate) type Fetcher = Arc<dyn_shared!(ErasedFetch)>;

/// A `dyn Fn` would do, but has three methods to compile for each route.
pub(crate) trait ErasedFetch {
    fn call(&self, nav: NavigationRequest) -> Fetching;
}

#[derive(Default)]
pub(crate) struct Preload {
    fetches: Lock<List<Fetches, Arc<Parked>>>,
    stays: Lock<List<States, Arc<Stay>>>,
}

struct Parked {
    /// The handle that the fetch was given, which says which step it is and has what it wrote.
    nav: NavigationRequest,
    progress: Lock<Option<Progress>>,
}

enum Progress {
    Running(Fetching),
    Done(AnyBox),
}

impl Parked {
    fn poll(&self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let (progress, poll) = match self.progress.take() {
            Some(Progress::Running(mut running)) => match running.as_mut().poll(cx)? {
                Poll::Pending => (Some(Progress::Running(running)), Poll::Pending),
                Poll::Ready(value) => (Some(Progress::Done(value)), Poll::Ready(Ok(()))),
            },
            settled => (settled, Poll::Ready(Ok(()))),
        };
        *self.progress.lock() = progress;
        poll
    }
}

impl Preload {
    /// Keeps the fetches going that the navigation has yet to take over.
    pub(crate) fn poll(&self, cx: &mut Context<'_>) {
        let fetches = self.fetches.lock().clone();
        // One that fails is simply run again.
        fetches.each(|parked| drop(contain(|| Ok(parked.poll(cx)))));
    }

    /// The stay in `scope`: kept here during the preload, and given away after it.
    pub(super) fn stay(&self, scope: &Arc<LevelInfo>, nav: &NavigationRequest) -> Arc<Stay> {
        let mut stays = self.stays.lock();
        let found = stays.iter().position(|stay| stay.continues(scope, nav));
        let kept = found.and_then(|index| stays.edit(|stays| Some(stays.remove(index))));
        let stay = kept.unwrap_or_else(|| Stay::new(scope, nav));
        if nav.is_preload() {
            stays.edit(|stays| stays.push(stay.clone()));
        }
        stay
    }

    /// Drops the fetches that are still in flight, once nothing is going to poll them.
    pub(crate) fn drop_unfinished(&self) {
        let mut fetches = self.fetches.take();
        let is_done =
            |parked: &Arc<Parked>| matches!(*parked.progress.lock(), Some(Progress::Done(_)));
        fetches.edit(|fetches| fetches.retain(is_done));
        *self.fetches.lock() = fetches;
    }

    /// Drops and closes all that was not used. The fetches refer back to this, so it must be called.
    pub(crate) fn clear(&self) {
        drop(self.fetches.take());
        self.stays.take().iter().rev().for_each(|stay| stay.close());
    }

    /// Runs a fetch, but leaves it and its result here.
    async fn park(&self, nav: &NavigationRequest, fetch: &Fetcher) -> Result<(), BoxError> {
        let progress = Lock::new(Some(Progress::Running(fetch.call(nav.clone()))));
        let parked = Arc::new(Parked {
            nav: nav.clone(),
            progress,
        });
        drop(self.take(nav));
        self.fetches.lock().edit(|all| all.push(parked.clone()));
        poll_fn(|cx| parked.poll(cx)).await
    }

    fn take(&self, nav: &NavigationRequest) -> Option<Arc<Parked>> {
        let mut fetches = self.fetches.lock();
        let index = fetches.iter().position(|parked| {
            // A layer around the router may have rewritten the URL in another way this time.
            parked.nav.step() == nav.step() && parked.nav.location().same_document(nav.location())
        })?;
        fetches.edit(|fetches| Some(fetches.swap_remove(index)))
    }
}

/// How a preload ends when it has all that it came for. To layers it is a [`Cancel`].
#[derive(Debug)]
struct Preloaded;

impl std::fmt::Display for Preloaded {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("the preload is complete")
    }
}

impl std::error::Error for Preloaded {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&Cancel)
    }
}

impl NavigationRequest {
    #[inline(always)]
    pub(crate) fn preload(&self) -> Option<&Preload> {
        self.visit()?.preload.get().map(|preload| &**preload)
    }

    #[inline(always)]
    pub(crate) fn is_preload(&self) -> bool {
        Preloadable::is_used()
            && self
                .visit()
                .is_some_and(|visit| visit.cause == Cause::Preload)
    }

    /// The error with which a preload stops short of a show.
    pub(crate) fn preloaded() -> BoxError {
        Preloaded.into()
    }

    pub(crate) fn is_preloaded(error: &BoxError) -> bool {
        crate::error::find::<Preloaded>(&**error).is_some()
    }

    fn step(&self) -> Option<(*const LevelInfo, Role)> {
        let level = self
            .matched()?
            .entry()
            .levels
            .get(usize::from(self.cursor().level))?;
        Some((Arc::as_ptr(level), self.cursor().role))
    }

    /// Runs a fetch for the step that has this handle, unless a preload has done so.
    #[inline]
    pub(crate) fn fetch(self, fetch: &Fetcher) -> Fetching {
        match self.preload() {
            None => fetch.call(self),
            Some(_) => Box::pin(self.fetch_with_preload(fetch.clone())),
        }
    }

    async fn fetch_with_preload(self, fetch: Fetcher) -> Result<AnyBox, BoxError> {
        if let Some(preload) = self.preload().filter(|_| self.is_preload()) {
            preload.park(&self, &fetch).await?;
            return Err(Self::preloaded());
        }
        let Some(parked) = self.preload().and_then(|preload| preload.take(&self)) else {
            return fetch.call(self).await;
        };
        let value = match parked.progress.take() {
            Some(Progress::Done(value)) => value,
            Some(Progress::Running(running)) => running.await?,
            // It failed, which need not happen twice.
            None => return fetch.call(self).await,
        };
        let notes = parked
            .nav
            .read(|it| it.notes_by(self.cursor().level, self.cursor().role));
        notes.into_iter().for_each(|note| self.write(note));
        Ok(value)
    }
}
