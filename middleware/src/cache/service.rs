use std::hash::Hash;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use futures_util::future::Shared;
use tower::ServiceExt;
use tower_nav::{
    BoxError, BoxFuture, Cause, Ending, MaybeSend, MaybeSync, NavigationRequest, Step,
};
use tower_service::Service;

use super::store::{Fetched, Fetching, Slot, Value};
use super::{CacheLayer, flight};
use crate::util::{SharedError, lock, opaque_debug};

/// A fetch behind a [`CacheLayer`]. Clones share their results.
///
/// It is always ready. Only a call that fetches waits for the inner service to be, so a limit inside
/// the cache does not hold up a hit.
#[derive(Clone, Debug)]
pub struct Cache<K, S> {
    pub(super) layer: CacheLayer<K>,
    /// Which of the store's fetches this is.
    pub(super) fetch: usize,
    pub(super) inner: S,
}

enum Found {
    Kept(Value),
    Joined(Shared<Fetching>),
    Begun(Shared<Fetching>),
}

impl<K, S> Cache<K, S>
where
    K: Hash + Eq + Clone + MaybeSend + MaybeSync + 'static,
    S: Step<NavigationRequest, Response: Clone + MaybeSend + MaybeSync + 'static>,
{
    async fn answer(self, nav: NavigationRequest) -> Result<S::Response, BoxError> {
        // It may hold the action, and what it gives may quote the form, so it is not shared or kept.
        if nav.cause() == Cause::Submit || nav.submission().invalid().is_some() {
            return self.inner.oneshot(nav).await.map_err(Into::into);
        }
        let slot = Slot {
            fetch: self.fetch,
            key: (self.layer.key)(&nav)?,
        };
        let value = match self.find(slot, &nav) {
            Found::Kept(value) => value,
            Found::Begun(flight) => flight.await?,
            Found::Joined(flight) => match flight.await {
                Err(error) if !self.layer.is_public && is_personal(&error) => {
                    self.fetch(&nav).await?
                }
                // What the fetch has read is not known.
                Err(error) if !self.layer.is_public => {
                    nav.make_private();
                    return Err(error.into());
                }
                result => result?,
            },
        };
        if value.is_private {
            nav.make_private();
        }
        let value = value.data.downcast_ref().cloned();
        Ok(value.expect("a slot belongs to one fetch, which has one type"))
    }

    /// Looks and lists under one lock, so that of any number of callers exactly one begins a flight.
    fn find(&self, slot: Slot<K>, nav: &NavigationRequest) -> Found {
        let layer = &self.layer;
        let mut store = lock(&layer.store);
        if nav.skips_caches() {
            return Found::Begun(flight::begin(
                &layer.store,
                &mut store,
                slot,
                self.fetch(nav),
            ));
        }

        let entry = store.entries.get(&slot);
        let kept = entry.map(|entry| (entry.value.clone(), entry.stored.elapsed()));
        let stale = match kept {
            Some((value, age)) if age < layer.fresh_for => return Found::Kept(value),
            Some((value, age)) if age - layer.fresh_for < layer.stale_for => Some(value),
            _ => None,
        };
        let (flight, is_new) = match flight::join(&store, &slot) {
            Some(flight) => (flight, false),
            None => (
                flight::begin(&layer.store, &mut store, slot, self.fetch(nav)),
                true,
            ),
        };
        drop(store);

        match (stale, is_new) {
            (Some(value), true) => {
                flight::finish_in_background(flight);
                Found::Kept(value)
            }
            (Some(value), false) => Found::Kept(value),
            (None, true) => Found::Begun(flight),
            (None, false) => Found::Joined(flight),
        }
    }

    fn fetch(
        &self,
        nav: &NavigationRequest,
    ) -> impl Future<Output = Result<Value, BoxError>> + MaybeSend + use<K, S> {
        let inner = self.inner.clone();
        let nav = if self.layer.is_public {
            nav.anonymous()
        } else {
            nav.detach()
        };
        async move {
            // `nav` is held to the end, since dropping its last handle finishes it.
            let data = inner.oneshot(nav.clone()).await.map_err(Into::into)?;
            let is_private = nav.is_private();
            Ok(Arc::new(Fetched { is_private, data }) as Value)
        }
    }
}

/// Whether an error is about the request that the fetch was given, and not about the key. A redirect
/// to a login page, for one, holds that visitor's URL.
fn is_personal(error: &SharedError) -> bool {
    match Ending::of(&**error) {
        Ending::Failed(status) => matches!(status.as_u16(), 400 | 401 | 403),
        _ => true,
    }
}

impl<K, S> Service<NavigationRequest> for Cache<K, S>
where
    K: Hash + Eq + Clone + MaybeSend + MaybeSync + 'static,
    S: Step<NavigationRequest, Response: Clone + MaybeSend + MaybeSync + 'static>,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = ResponseFuture<S::Response>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        ResponseFuture(Box::pin(self.clone().answer(nav)))
    }
}

/// The future of [`Cache`].
#[must_use = "futures do nothing unless polled"]
pub struct ResponseFuture<T>(BoxFuture<'static, Result<T, BoxError>>);

opaque_debug!(ResponseFuture<T>);

impl<T> Future for ResponseFuture<T> {
    type Output = Result<T, BoxError>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(cx)
    }
}
