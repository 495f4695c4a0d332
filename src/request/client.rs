//! All that the core asks of a client.

use std::any::Any;
use std::sync::Arc;

use tower::BoxError;

use super::{Cause, Depth, Fetcher, NavigationRequest, Stay};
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
        visible: Depth,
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
