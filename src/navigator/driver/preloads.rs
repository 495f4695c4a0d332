//! The preloads that are running or done.

use std::sync::Arc;
use std::task::Context;
use std::time::Duration;

use super::Engine;
use crate::error::Target;
use crate::location::Location;
use crate::navigator::visit::Preload;
use crate::page::Outcome;
use crate::platform::{BoxFuture, MaybeSend, MaybeSync};
use crate::request::Cause;

const MAX_PRELOADS: usize = 8;
const LIFETIME: Duration = Duration::from_secs(30);

pub(super) struct Preloads(Vec<Preloading>);

struct Preloading {
    location: Location,
    begun: Duration,
    running: Option<BoxFuture<'static, ()>>,
    owned: OwnedPreload,
}

/// Owns what a preload has gathered: what is unused when this is dropped is dropped and closed.
#[derive(Default)]
pub(super) struct OwnedPreload(Arc<Preload>);

impl OwnedPreload {
    pub(super) fn share(&self) -> Arc<Preload> {
        self.0.clone()
    }
}

impl Drop for OwnedPreload {
    fn drop(&mut self) {
        self.0.clear();
    }
}

impl Preloads {
    pub(super) fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn poll(&mut self, cx: &mut Context<'_>) {
        for preload in self.0.iter_mut() {
            if preload
                .running
                .as_mut()
                .is_some_and(|running| running.as_mut().poll(cx).is_ready())
            {
                preload.running = None;
                preload.owned.0.drop_unfinished();
            }
        }
    }

    /// Gives the fetches for `location`. All preloads stop, so that none holds a layer's permit.
    pub(super) fn take(&mut self, location: &Location, now: Duration) -> Option<OwnedPreload> {
        let owned = self
            .position(location, now)
            .map(|index| self.0.remove(index).owned);
        self.clear();
        owned
    }

    fn position(&mut self, location: &Location, now: Duration) -> Option<usize> {
        self.0.retain(|it| now.saturating_sub(it.begun) < LIFETIME);
        self.0
            .iter()
            .position(|it| it.location.same_document(location))
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn preload(&mut self, target: &Target) {
        let Ok(location) = self.resolve(target) else {
            return;
        };
        let now = self.navigator.0.saved.lock().store.now();
        let pending_url = self.pending.as_ref().map(|pending| pending.location());
        let is_needless = pending_url
            .into_iter()
            .chain([&self.location])
            .any(|it| it.same_document(&location));
        // What is fetched now would be from before the action.
        let is_early = self
            .pending
            .as_ref()
            .is_some_and(|it| it.cause == Cause::Submit);
        if is_needless || is_early || self.preloads.position(&location, now).is_some() {
            return;
        }

        if self.preloads.0.len() == MAX_PRELOADS {
            self.preloads.0.remove(0);
        }
        let owned = OwnedPreload::default();
        let renews = self
            .pending
            .as_ref()
            .map_or(self.invalidated, |it| it.renews.max(self.invalidated));
        let visit = self.visit(&location, Cause::Preload, renews, Some(owned.share()));
        let (finish, router) = (
            self.request(location.clone(), visit, None),
            self.setup.router.clone(),
        );
        let running = Some(Box::pin(async move {
            let routed = router.route(finish.request().clone()).await;
            finish.end(Outcome::ending_of(&routed));
        }) as _);
        let preloading = Preloading {
            location,
            begun: now,
            running,
            owned,
        };
        self.preloads.0.push(preloading);
    }
}
