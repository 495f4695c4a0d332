use std::fmt;
use std::hash::Hash;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tower_layer::Layer;
use tower_nav::{BoxError, MaybeSend, MaybeSync, NavigationRequest};

use super::store::Store;
use super::{Cache, CacheHandle, url_key};
use crate::platform::dyn_shared;
use crate::util::lock;

/// Applies [`Cache`] to fetches.
///
/// Clones share one store, and so its capacity and its [handle](Self::handle). Each fetch that the
/// layer is applied to has results of its own there, so equal keys never collide.
#[derive(Clone)]
pub struct CacheLayer<K = String> {
    pub(super) store: Arc<Mutex<Store<K>>>,
    pub(super) key: KeyFn<K>,
    pub(super) is_public: bool,
    pub(super) fresh_for: Duration,
    pub(super) stale_for: Duration,
}

type KeyFn<K> = Arc<dyn_shared!(Fn(&NavigationRequest) -> Result<K, BoxError>)>;

impl CacheLayer {
    /// A cache for data that is the same for every visitor, keyed by the URL's path and query.
    ///
    /// The fetch can read the URL, params and config, but no headers, typed data or scope state. For
    /// those, use [`keyed`](Self::keyed).
    pub fn public() -> Self {
        let layer = Self::keyed(|nav| Ok(url_key::of(nav)));
        lock(&layer.store).respell = url_key::respell;
        Self {
            is_public: true,
            ..layer
        }
    }
}

impl<K: Hash + Eq> CacheLayer<K> {
    /// A cache in which navigations with equal keys get the same result. If that depends on the
    /// visitor, the key must name them. An error from `key` is the fetch's error.
    ///
    /// ```
    /// # #[derive(Clone)] struct User { id: u32 }
    /// # impl tower_nav_middleware::auth::Visitor for User {}
    /// use tower_nav_middleware::{auth::signed_in, cache::CacheLayer};
    ///
    /// let orders = CacheLayer::keyed(|nav| Ok((signed_in::<User>(nav)?.id, nav.query::<u32>("page")?)));
    /// orders.handle().invalidate_if(|(user, _)| *user == 7);
    /// ```
    pub fn keyed(
        key: impl Fn(&NavigationRequest) -> Result<K, BoxError> + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        Self {
            store: Arc::new(Mutex::new(Store::new(1000))),
            key: Arc::new(key),
            is_public: false,
            fresh_for: Duration::from_secs(60),
            stale_for: Duration::ZERO,
        }
    }

    /// Sets how many results the store holds; the one used longest ago goes first. The default is
    /// 1,000. With 0 nothing is kept, but overlapping fetches are still merged.
    #[must_use]
    pub fn capacity(self, results: usize) -> Self {
        let mut store = lock(&self.store);
        store.capacity = results;
        store.trim();
        drop(store);
        self
    }

    /// Sets how long a result is used without fetching. The default is 60 seconds.
    #[must_use]
    pub fn fresh_for(mut self, duration: Duration) -> Self {
        self.fresh_for = duration;
        self
    }

    /// Sets how much longer it is used while it is fetched again in the background. The default is
    /// zero.
    ///
    /// If that fetch fails with a 5xx, 408 or 429, the stale result stays. Any other error removes it.
    #[must_use]
    pub fn stale_for(mut self, duration: Duration) -> Self {
        self.stale_for = duration;
        self
    }

    /// A handle with which to remove results.
    pub fn handle(&self) -> CacheHandle<K> {
        CacheHandle(self.store.clone())
    }
}

impl<K: Clone, S> Layer<S> for CacheLayer<K> {
    type Service = Cache<K, S>;

    fn layer(&self, inner: S) -> Cache<K, S> {
        let mut store = lock(&self.store);
        store.fetches += 1;
        Cache {
            layer: self.clone(),
            fetch: store.fetches - 1,
            inner,
        }
    }
}

impl<K> fmt::Debug for CacheLayer<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CacheLayer")
            .field("is_public", &self.is_public)
            .field("fresh_for", &self.fresh_for)
            .field("stale_for", &self.stale_for)
            .finish_non_exhaustive()
    }
}
