use std::sync::Arc;
use std::task::{Context, Poll};

use futures_util::TryFutureExt;
use tower::BoxError;
use tower_service::Service;

use super::Step;
use super::fetcher::{Describer, describe};
use crate::platform::{BoxFuture, opaque_debug};
use crate::request::NavigationRequest;

/// What [`Fetch::map_layer`](super::Fetch::map_layer) puts its layer around: the fetch so far, which
/// computes its metadata while the result is still a `T`.
pub struct Described<S, T> {
    pub(super) inner: S,
    pub(super) describers: Arc<[Describer<T>]>,
}

opaque_debug!(Described<S, T>);

impl<S: Clone, T> Clone for Described<S, T> {
    fn clone(&self) -> Self {
        let (inner, describers) = (self.inner.clone(), self.describers.clone());
        Self { inner, describers }
    }
}

impl<S: Step<NavigationRequest, Response = T>, T: 'static> Service<NavigationRequest>
    for Described<S, T>
{
    type Response = T;
    type Error = BoxError;
    type Future = BoxFuture<'static, Result<T, BoxError>>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let describers = self.describers.clone();
        let fetching = self.inner.call(nav.clone()).err_into();
        Box::pin(fetching.inspect_ok(move |data| describe(&describers, data, &nav)))
    }
}
