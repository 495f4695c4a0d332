//! A lazy scope that has to be waited for.
//!
//! A look-up cannot wait, and gives [`Verdict::Unloaded`]. The router leaves such a request unmatched
//! until the scope is there, so that no step runs without the route and its params.

use std::sync::Arc;

use tower::BoxError;

use super::{Router, RouterBuilder};
use crate::error::{Cancel, SharedError};
use crate::page::Routed;
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::NavigationRequest;
use crate::scope::{Child, Scope};
use crate::table::{Awaited, LazyTable, Matched, Verdict};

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
        let lazy = Child::Lazy(Arc::new(move |compile| {
            let load = load.clone();
            LazyTable::Awaited(Awaited::new(Box::new(move || {
                let (loading, compile) = (load.clone()(), compile.clone());
                Box::pin(async move { Ok(compile(loading.await?)?) })
            })))
        }));
        self.add(prefix, lazy);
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

/// Waits for the scope, and then looks the request up again.
pub(super) fn wait<V: MaybeSend + 'static>(
    scope: Arc<Awaited>,
    router: Router<V>,
    nav: NavigationRequest,
) -> impl Future<Output = Routed<V>> {
    let mut waiting = Waiting {
        router,
        nav,
        is_over: false,
    };
    async move {
        let loaded = scope.wait().await;
        waiting.is_over = true;
        let (router, nav) = (&waiting.router, waiting.nav.clone());
        match loaded {
            Ok(()) => router.look_up(router.correct_rewrite(nav)).await,
            Err(error) => router.run(waiting.miss(error)).await,
        }
    }
}

/// If it is dropped while it waits, the router's finish hooks hear of that.
struct Waiting<V: MaybeSend + 'static> {
    router: Router<V>,
    nav: NavigationRequest,
    is_over: bool,
}

impl<V: MaybeSend + 'static> Waiting<V> {
    fn miss(&self, error: SharedError) -> NavigationRequest {
        let miss = Matched::miss(self.router.table.lease(), Verdict::Broken(error));
        self.nav.clone().with_match(miss)
    }
}

impl<V: MaybeSend + 'static> Drop for Waiting<V> {
    fn drop(&mut self) {
        if !self.is_over {
            self.miss(Arc::new(Cancel)).enter_pass().begin_pass();
        }
    }
}
