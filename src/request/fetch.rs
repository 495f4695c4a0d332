//! Running a fetch, which a client may have run already.

use std::sync::Arc;

use tower::BoxError;

use super::{Cause, NavigationRequest, Note};
use crate::platform::{AnyBox, BoxFuture, MaybeSend, MaybeSync};

/// A fetch without its type. `step/fetcher.rs` makes one of a closure or a service.
pub(crate) trait Fetcher: MaybeSend + MaybeSync {
    fn call(&self, nav: NavigationRequest) -> BoxFuture<'static, Result<AnyBox, BoxError>>;
}

impl NavigationRequest {
    /// Runs the fetch of a route, a slot or a layout. One that has none gets `()`. `None` is the
    /// [client's](super::Client::fetch).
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
