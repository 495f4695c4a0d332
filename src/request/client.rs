//! All that the core asks of a client.

use std::any::Any;
use std::sync::Arc;

use tower::BoxError;

use super::{Cause, NavigationRequest, Note, Stay};
use crate::location::Location;
use crate::platform::{AnyArc, AnyBox, BoxFuture, MaybeSend, MaybeSync};

/// A client, for the time of one navigation. A server has none.
///
/// A request has no view type, so what has one is passed as `Any`.
pub(crate) trait Client: Any + MaybeSend + MaybeSync {
    fn cause(&self) -> Cause;

    fn skips_caches(&self) -> bool;

    fn referrer(&self) -> Option<&Location>;

    /// The public config that the server handed off.
    fn config(&self) -> &[AnyArc];

    /// What the server handed off for this navigation's steps.
    #[cfg(feature = "serde")]
    fn hand_off(&self) -> Option<&crate::hand_off::Received>;

    /// Whether nobody is waiting to hear of a failure.
    fn is_silent(&self, nav: &NavigationRequest) -> bool;

    /// In how many scopes, from the root, the navigation goes on with a stay.
    fn stays_continued(&self, nav: &NavigationRequest) -> usize;

    /// The URL has matched, and no step has run.
    fn start(&self, nav: &NavigationRequest);

    /// The stay that the navigation has in the scope of this step, in place of the `new` one.
    fn enter(&self, nav: &NavigationRequest, new: Arc<Stay>) -> (Arc<Stay>, Owner);

    /// Runs the fetch of a route, a slot or a layout, or gives what it gave earlier. With `None` there
    /// is no more to do for that part.
    fn fetch<'a>(
        &'a self,
        nav: &'a NavigationRequest,
        fetch: Option<&'a Arc<dyn Fetcher>>,
    ) -> BoxFuture<'a, Result<Option<AnyBox>, BoxError>>;

    /// Whether a page is shown without waiting for its deferred slots.
    fn defers_slots(&self) -> bool;

    /// Takes over a `DeferredSlot` that is still running.
    fn defer(&self, slot: AnyBox);

    /// Renders the active views of a `Page`, before the layouts of `visible` levels go around it.
    fn keep(
        &self,
        nav: &NavigationRequest,
        page: &mut dyn Any,
        visible: u16,
    ) -> Result<(), BoxError>;

    /// Finishes an action that its navigation no longer waits for.
    fn adopt(&self, action: BoxFuture<'static, ()>);

    /// The finish hooks have run, and scope state is about to be closed.
    fn end(&self);
}

/// Who closes a stay.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Owner {
    Navigation,
    Client,
}

/// A fetch without its type.
pub(crate) trait Fetcher: MaybeSend + MaybeSync {
    fn call(&self, nav: NavigationRequest) -> BoxFuture<'static, Result<AnyBox, BoxError>>;
}

impl NavigationRequest {
    /// Runs the fetch of a route, a slot or a layout. One that has none gets `()`. `None` is the
    /// [client's](Client::fetch).
    pub(crate) async fn fetch(
        &self,
        fetch: Option<&Arc<dyn Fetcher>>,
    ) -> Result<Option<AnyBox>, BoxError> {
        match (self.waiting_client(), fetch) {
            (Some(client), _) => client.fetch(self, fetch).await,
            (None, Some(fetch)) => fetch.call(self.clone()).await.map(Some),
            (None, None) => Ok(Some(Box::new(()))),
        }
    }

    /// Puts a condition on this fetch, for when it is [preloaded](crate::Navigator::preload): its result
    /// is used only if `is_valid` holds of the navigation that follows. Anywhere else it has no effect.
    ///
    /// The layers on a preloaded fetch do not run again, so one that guards it needs this.
    pub fn reuse_if(&self, is_valid: impl Fn(&Self) -> bool + MaybeSend + MaybeSync + 'static) {
        if self.cause() == Cause::Preload {
            self.write(Note::ReuseIf(Arc::new(is_valid)));
        }
    }
}
