//! A lazy scope that has to be waited for.
//!
//! A look-up cannot wait, and gives [`Verdict::Unloaded`]. The router leaves such a request unmatched
//! until the scope is there, so that no step runs without the route and its params.

use std::pin::pin;
use std::sync::{Arc, OnceLock};

use futures_util::FutureExt;
use futures_util::future::{Shared, WeakShared};
use tower::BoxError;

use super::{Router, RouterBuilder};
use crate::error::panic::contain_async;
use crate::error::{Cancel, SharedError};
use crate::page::Routed;
use crate::pipeline::RouterFuture;
use crate::platform::{self, BoxFuture, Lock, MaybeSend, MaybeSync, dyn_shared};
use crate::request::NavigationRequest;
use crate::scope::Scope;
use crate::table::{Force, LazyTable, Matched, Table, Verdict};

impl<V: MaybeSend + 'static> Scope<V> {
    /// Like [`nest_lazy`](Self::nest_lazy), for a scope that has to be waited for.
    ///
    /// ```
    /// use tower_nav::{Html, Route, Scope};
    ///
    /// # async fn read_chapters() -> std::io::Result<Vec<String>> { Ok(Vec::new()) }
    /// let site = Scope::new().nest_lazy_async("/manual", async || {
    ///     let mut manual = Scope::new();
    ///     for name in read_chapters().await? {
    ///         manual = manual.route(&name.clone(), Route::show(move |_| Html::text(&name)));
    ///     }
    ///     Ok(manual)
    /// });
    /// ```
    ///
    /// All who ask meanwhile share one call of `load`, which goes on if they leave, so give it a
    /// timeout. No step runs until it has ended, not even a guard or a scope's start hook.
    /// Its error goes to the router's handlers and error views, and the next navigation calls
    /// it again.
    ///
    /// Until it is loaded, the names and actions of its routes are not known, and a browser takes
    /// every link under the prefix that is not marked `data-native`.
    pub fn nest_lazy_async<F, Fut>(mut self, prefix: &str, load: F) -> Self
    where
        F: FnOnce() -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<Self, BoxError>> + MaybeSend + 'static,
    {
        self.add_lazy(
            prefix,
            Box::new(move |compile| {
                let load = load.clone();
                Awaited::<V>::table(Box::new(move || {
                    let (loading, compile) = (load.clone()(), compile.clone());
                    Box::pin(async move { Ok(compile(loading.await?)?) })
                }))
            }),
        );
        self
    }
}

impl<V: MaybeSend + 'static> RouterBuilder<V> {
    /// Like [`nest_lazy`](Self::nest_lazy), for a scope that has to be waited for. See
    /// [`Scope::nest_lazy_async`].
    pub fn nest_lazy_async<F, Fut>(mut self, prefix: &str, load: F) -> Self
    where
        F: FnOnce() -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<Scope<V>, BoxError>> + MaybeSend + 'static,
    {
        self.root = self.root.nest_lazy_async(prefix, load);
        self
    }
}

pub(super) struct Awaited<V: 'static> {
    load: Load,
    table: OnceLock<Arc<Table>>,
    attempt: Lock<Option<WeakShared<Attempt>>>,
    /// The seam: waits for the scope, and then starts the request again.
    pub(super) wait: Wait<V>,
}

type Wait<V> = fn(Arc<Awaited<V>>, Router<V>, NavigationRequest, Start<V>) -> RouterFuture<V>;
pub(super) type Start<V> = fn(&Router<V>, NavigationRequest) -> RouterFuture<V>;
type Load = Box<dyn_shared!(Fn() -> BoxFuture<'static, Result<Table, BoxError>>)>;
type Attempt = BoxFuture<'static, Result<(), SharedError>>;

impl<V: MaybeSend + 'static> Awaited<V> {
    fn table(load: Load) -> LazyTable {
        LazyTable::from_force(Arc::new(Self {
            load,
            table: OnceLock::new(),
            attempt: Lock::default(),
            wait: |own, router, nav, start| {
                let is_over = false;
                RouterFuture::new(own.wait(
                    Unmatched {
                        router,
                        nav,
                        is_over,
                    },
                    start,
                ))
            },
        }))
    }

    async fn wait(self: Arc<Self>, mut request: Unmatched<V>, start: Start<V>) -> Routed<V> {
        let loaded = (&mut self.join().0).await;
        request.is_over = true;
        match loaded {
            Ok(()) => start(&request.router, request.nav.clone()).await,
            Err(error) => request.fail(error).await,
        }
    }

    /// Joins the attempt that is under way, or begins one.
    fn join(self: Arc<Self>) -> Waiting {
        let mut known = self.attempt.lock();
        let begin = || (Box::pin(self.clone().attempt()) as Attempt).shared();
        let attempt = known
            .as_ref()
            .and_then(WeakShared::upgrade)
            .unwrap_or_else(begin);
        *known = attempt.downgrade();
        Waiting(attempt)
    }

    async fn attempt(self: Arc<Self>) -> Result<(), SharedError> {
        if self.table.get().is_none() {
            let loaded = contain_async(pin!(async { (self.load)().await })).await;
            let table = loaded.inspect_err(|_| drop(self.attempt.take()))?;
            self.table.get_or_init(|| Arc::new(table));
        }
        Ok(())
    }
}

impl<V> Force for Arc<Awaited<V>> {
    fn force(&self) -> Result<&Arc<Table>, Box<Verdict>> {
        let unloaded = || Box::new(Verdict::Unloaded(Arc::new(self.clone())));
        self.table.get().ok_or_else(unloaded)
    }
}

/// If the last who waits leaves, the attempt goes on. The next is often close behind, as a click is
/// behind its preload.
struct Waiting(Shared<Attempt>);

impl Drop for Waiting {
    fn drop(&mut self) {
        if self.0.strong_count() == Some(1) {
            platform::spawn(Box::pin(self.0.clone().map(drop)));
        }
    }
}

/// A request that waits. If it is dropped meanwhile, the router's finish hooks hear of that.
struct Unmatched<V: MaybeSend + 'static> {
    router: Router<V>,
    nav: NavigationRequest,
    is_over: bool,
}

impl<V: MaybeSend + 'static> Unmatched<V> {
    fn fail(&self, error: SharedError) -> RouterFuture<V> {
        let verdict = Verdict::Broken(Box::new(move || error.clone().into()));
        self.nav
            .set_match(Matched::miss(self.router.table.lease(), verdict));
        self.router.start(self.nav.clone())
    }
}

impl<V: MaybeSend + 'static> Drop for Unmatched<V> {
    fn drop(&mut self) {
        if !self.is_over {
            drop(self.fail(Arc::new(Cancel)));
        }
    }
}
