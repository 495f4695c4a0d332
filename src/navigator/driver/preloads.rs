//! The preloads that are running or done.

use std::sync::Arc;
use std::task::Context;
use std::time::Duration;

use super::Engine;
use crate::platform::used::{List, Maybe, Preloadable};
use crate::request::Preload;
use crate::{BoxFuture, Cause, Location, MaybeSend, MaybeSync, NavigationError, Outcome, Target};

const MAX_PRELOADS: usize = 8;
const LIFETIME: Duration = Duration::from_secs(30);

pub(super) struct Preloads<V>(List<Preloadable, Preloading<V>>);

struct Preloading<V> {
    location: Location,
    begun: Duration,
    running: Option<BoxFuture<'static, Result<Outcome<V>, NavigationError>>>,
    gathered: Gathered,
}

/// Owns what a preload has gathered: what is unused when this is dropped is dropped and closed.
#[derive(Default)]
pub(super) struct Gathered(Arc<Preload>);

impl Gathered {
    pub(super) fn share(&self) -> Arc<Preload> {
        self.0.clone()
    }
}

impl Drop for Gathered {
    fn drop(&mut self) {
        self.0.clear();
    }
}

impl<V> Preloads<V> {
    pub(super) fn new() -> Self {
        Self(List::default())
    }

    pub(super) fn clear(&mut self) {
        self.0.edit(Vec::clear);
    }

    pub(super) fn poll(&mut self, cx: &mut Context<'_>) {
        for preload in self.0.iter_mut() {
            if preload
                .running
                .as_mut()
                .is_some_and(|running| running.as_mut().poll(cx).is_ready())
            {
                preload.running = None;
                preload.gathered.0.drop_unfinished();
            }
        }
    }

    /// Gives the fetches for `location`. All preloads stop, so that none holds a layer's permit.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        location: &Location,
        now: impl FnOnce() -> Duration,
    ) -> Maybe<Preloadable, Gathered> {
        Maybe::derive(|| {
            let index = self.position(location, now());
            let gathered = self
                .0
                .edit(|all| index.map(|index| all.remove(index).gathered));
            self.clear();
            gathered
        })
    }

    fn position(&mut self, location: &Location, now: Duration) -> Option<usize> {
        self.0.edit(|all| {
            all.retain(|preload| now.saturating_sub(preload.begun) < LIFETIME);
            all.iter()
                .position(|preload| preload.location.same_document(location))
        })
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn preload(&mut self, target: &Target) {
        let Ok(location) = self.resolve(target) else {
            return;
        };
        let now = self.navigator.0.saved.lock().store.now();
        let in_flight = self.flight.as_ref().map(|flight| flight.location());
        let is_needless = in_flight
            .into_iter()
            .chain([&self.location])
            .any(|it| it.same_document(&location));
        if is_needless || self.preloads.position(&location, now).is_some() {
            return;
        }

        if self.preloads.0.len() == MAX_PRELOADS {
            self.preloads.0.edit(|all| drop(all.remove(0)));
        }
        let gathered = Gathered::default();
        let renews = self
            .flight
            .as_ref()
            .map_or(self.stale, |it| it.renews.max(self.stale));
        let nav = self.request(
            location.clone(),
            Cause::Preload,
            renews,
            Some(gathered.share()),
        );
        let running = Some(Box::pin(self.setup.router.start(nav)) as _);
        let preloading = Preloading {
            location,
            begun: now,
            running,
            gathered,
        };
        self.preloads.0.edit(|all| all.push(preloading));
    }
}
