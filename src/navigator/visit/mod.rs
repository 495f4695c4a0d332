//! A navigator's side of one navigation: all that the core knows as its [`Client`].

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::Context;

use tower::BoxError;

use super::Navigator;
use crate::error::panic::contain_hook;
use crate::location::Location;
use crate::pipeline::{Level, Plan};
use crate::platform::{AnyArc, AnyBox, BoxFuture, Lock, MaybeSend, MaybeSync};
use crate::request::{Cause, Client, Depth, Fetcher, NavigationRequest, Note, Owner, Part, Stay};

mod kept;
mod live;
mod preload;
mod served;

pub(super) use kept::Kept;
pub(super) use live::{LivePage, ViewStates};
pub(super) use preload::Preload;
pub(crate) use served::ServedPage;

pub(crate) struct Visit<V> {
    pub(super) navigator: Navigator<V>,
    pub(super) cause: Cause,
    pub(super) skips_caches: bool,
    pub(super) referrer: Option<Location>,
    /// The public config that the server handed off.
    pub(super) config: Vec<AnyArc>,
    /// Those of the displayed page, from the root inward.
    pub(super) live_scopes: Vec<LiveScope>,
    /// If the address is the displayed page's, the view in each of its slots. Saving them can fail.
    pub(super) displayed_views: Vec<(String, String)>,
    /// Where a preload leaves its fetches and scope state, and the navigation after it finds them.
    pub(super) preload: Option<Arc<Preload>>,
    pub(super) defers_slots: bool,
    #[cfg(feature = "serde")]
    pub(super) hand_off: std::sync::OnceLock<crate::hand_off::Received>,
    /// The levels whose start hooks have run.
    pub(super) started: Lock<Vec<Arc<Level<V>>>>,
    pub(super) kept: Kept<V>,
    /// The page that this navigation's redirect leads to, if the server has sent that already.
    pub(super) next: Lock<Option<(Location, ServedPage)>>,
}

/// A scope that the displayed page is inside of.
#[derive(Clone)]
pub(super) struct LiveScope {
    pub(super) stay: Arc<Stay>,
    /// What the layout's fetch gave and wrote. Without it the layout is fetched again.
    pub(super) layout: Option<Arc<[Note]>>,
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Visit<V> {
    pub(crate) fn of(nav: &NavigationRequest) -> Option<&Self> {
        (nav.client()? as &dyn Any).downcast_ref()
    }

    /// The live scopes that this pass remains inside.
    pub(super) fn continued(&self, nav: &NavigationRequest) -> &[LiveScope] {
        let scopes = nav.matched().map_or(&[][..], |it| it.entry().scopes());
        let pairs = self.live_scopes.iter().zip(scopes);
        let same = pairs.take_while(|(live, scope)| live.stay.continues(scope, nav.params()));
        &self.live_scopes[..same.count()]
    }

    /// Keeps going what the pipeline is not polling just now: preloaded fetches that it has yet to
    /// take over, and slots that it has deferred. Its steps may be waiting for something they hold.
    pub(super) fn poll_beside(&self, cx: &mut Context<'_>) {
        if let Some(preload) = &self.preload {
            let _ = preload.poll(cx);
        }
        self.kept.poll_deferred(cx);
    }

    async fn fetch_or_reuse(
        &self,
        nav: &NavigationRequest,
        fetch: Option<&Arc<dyn Fetcher>>,
    ) -> Result<Option<AnyBox>, BoxError> {
        let live = self.continued(nav).get(nav.place().level());
        if let Some(notes) = live.and_then(|it| it.layout.as_ref())
            && nav.place().part == Part::Layout
        {
            notes.iter().for_each(|note| nav.write(note.clone()));
            return Ok(None);
        }
        if let Some(preload) = &self.preload {
            if self.cause == Cause::Preload {
                return preload.park(nav, fetch).await.map(|()| None);
            }
            if let Some(data) = preload.take_over(nav).await? {
                return Ok(Some(data));
            }
        }
        match fetch {
            Some(fetch) => fetch.call(nav.clone()).await.map(Some),
            None => Ok(Some(Box::new(()))),
        }
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Client for Visit<V> {
    fn cause(&self) -> Cause {
        self.cause
    }

    fn skips_caches(&self) -> bool {
        self.skips_caches
    }

    fn referrer(&self) -> Option<&Location> {
        self.referrer.as_ref()
    }

    fn config(&self) -> &[AnyArc] {
        &self.config
    }

    #[cfg(feature = "serde")]
    fn hand_off(&self) -> Option<&crate::hand_off::Received> {
        self.hand_off.get()
    }

    fn is_silent(&self, nav: &NavigationRequest) -> bool {
        let is_overtaken = self.navigator.0.queued.load(Ordering::SeqCst) > 0;
        self.cause == Cause::Preload || (is_overtaken && !nav.has_ended())
    }

    fn stays_continued(&self, nav: &NavigationRequest) -> usize {
        self.continued(nav).len()
    }

    fn start(&self, nav: &NavigationRequest) {
        let plan = Plan::<V>::of(nav)
            .ok()
            .filter(|_| self.cause != Cause::Preload);
        for (depth, level) in plan.into_iter().flat_map(Plan::levels_by_depth) {
            // A layer around the router can make several passes.
            if self.started.lock().iter().any(|it| Arc::ptr_eq(it, level)) {
                continue;
            }
            self.started.lock().push(level.clone());
            for hook in &level.hooks.on_start {
                contain_hook(|| hook(nav));
            }
            for hook in level.hooks.on_complete.iter().rev() {
                let (hook, own) = (hook.clone(), nav.clone());
                nav.on_finish(move |ending| hook(&own.inside(depth), ending));
            }
        }
    }

    fn enter(&self, nav: &NavigationRequest, new: Arc<Stay>) -> (Arc<Stay>, Owner) {
        if let Some(live) = self.continued(nav).get(nav.place().level()) {
            return (live.stay.clone(), Owner::Client);
        }
        let Some(preload) = &self.preload else {
            return (new, Owner::Navigation);
        };
        let stay = preload.take_stay(nav).unwrap_or(new);
        if self.cause != Cause::Preload {
            return (stay, Owner::Navigation);
        }
        preload.park_stay(stay.clone());
        (stay, Owner::Client)
    }

    fn fetch<'a>(
        &'a self,
        nav: &'a NavigationRequest,
        fetch: Option<&'a Arc<dyn Fetcher>>,
    ) -> BoxFuture<'a, Result<Option<AnyBox>, BoxError>> {
        Box::pin(self.fetch_or_reuse(nav, fetch))
    }

    fn defers_slots(&self) -> bool {
        self.defers_slots
    }

    fn defer(&self, slot: AnyBox) {
        if let Ok(slot) = slot.downcast() {
            self.kept.defer(*slot);
        }
    }

    fn keep(
        &self,
        nav: &NavigationRequest,
        page: &mut dyn Any,
        visible: Depth,
    ) -> Result<(), BoxError> {
        if let Some(page) = page.downcast_mut() {
            self.open_views(nav, page)?;
            self.kept.keep(nav, page, visible);
        }
        Ok(())
    }

    fn adopt(&self, action: BoxFuture<'static, ()>) {
        self.navigator.adopt(action);
    }

    fn end(&self) {
        self.kept.clear();
        // The stays that a preload left and this navigation did not reach are the innermost.
        if let Some(preload) = self
            .preload
            .as_ref()
            .filter(|_| self.cause != Cause::Preload)
        {
            preload.clear();
        }
    }
}
