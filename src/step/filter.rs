use std::sync::Arc;

use futures_util::TryFutureExt;
use tower::{BoxError, ServiceExt};

use super::Step;
use super::erase::{self, BeforeCall, CallWith};
use crate::page::Page;
use crate::platform::{MaybeSend, MaybeSync, opaque_debug};
use crate::request::NavigationRequest;

/// A reusable filter: a half that runs before the page is made, a half that runs after, or both.
///
/// ```
/// use tower_nav::{Filter, Html, Route};
///
/// #[derive(Clone)]
/// struct Greeting(&'static str);
///
/// let greet = Filter::<Html>::new()
///     .before(async |nav| {
///         nav.insert(Greeting("Welcome"));
///         Ok(())
///     })
///     .after(async |nav, page| Ok(page.with_title(nav.get::<Greeting>()?.0)));
///
/// let home = Route::show(|_| Html::text("Home")).filter(greet.clone());
/// let about = Route::show(|_| Html::text("About")).filter(greet);
/// ```
#[must_use]
pub struct Filter<V> {
    pub(crate) befores: Vec<BeforeCall>,
    pub(crate) afters: Vec<CallWith<Page<V>, Page<V>>>,
}

opaque_debug!(Filter<V>);

impl<V: MaybeSend + 'static> Filter<V> {
    /// A filter that does nothing yet.
    pub fn new() -> Self {
        Self {
            befores: Vec::new(),
            afters: Vec::new(),
        }
    }

    /// A filter that runs the filters which `choose` picks, anew for each navigation.
    pub fn computed<I>(
        choose: impl Fn(&NavigationRequest) -> I + MaybeSend + MaybeSync + 'static,
    ) -> Self
    where
        I: IntoIterator<Item = Self>,
    {
        /// The choice, kept from the before half for the after half of the filter with this id.
        struct Chosen<V>(Arc<()>, Vec<Filter<V>>);

        let id = Arc::new(());
        let own_id = id.clone();
        let before = erase::before(move |nav: NavigationRequest| {
            let chosen = Arc::new(Chosen(own_id.clone(), choose(&nav).into_iter().collect()));
            nav.insert(chosen.clone());
            async move {
                for filter in &chosen.1 {
                    for before in &filter.befores {
                        before(nav.clone()).await?;
                    }
                }
                Ok(())
            }
        });
        let after = erase::closure_with(async move |nav: NavigationRequest, mut page| {
            let all = nav.all_data::<Arc<Chosen<V>>>();
            if let Some(chosen) = all.iter().find(|it| Arc::ptr_eq(&it.0, &id)) {
                for filter in &chosen.1 {
                    for after in &filter.afters {
                        page = after(nav.clone(), page).await?;
                    }
                }
            }
            Ok(page)
        });
        Self {
            befores: vec![before],
            afters: vec![after],
        }
    }

    /// Adds to the half that runs before the page is made.
    pub fn before<F, Fut>(mut self, f: F) -> Self
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<(), BoxError>> + MaybeSend + 'static,
    {
        self.befores.push(erase::before(move |nav| f.clone()(nav)));
        self
    }

    /// Like [`before`](Self::before), with a service.
    pub fn before_service(mut self, service: impl Step<NavigationRequest, Response = ()>) -> Self {
        let call = move |nav| service.clone().oneshot(nav).err_into();
        self.befores.push(erase::before(call));
        self
    }

    /// Adds to the half that runs after the page is made, if nothing failed.
    pub fn after<F, Fut>(mut self, f: F) -> Self
    where
        F: FnOnce(NavigationRequest, Page<V>) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<Page<V>, BoxError>> + MaybeSend + 'static,
    {
        self.afters.push(erase::closure_with(f));
        self
    }

    /// Like [`after`](Self::after), with a service.
    pub fn after_service(
        mut self,
        service: impl Step<(NavigationRequest, Page<V>), Response = Page<V>>,
    ) -> Self {
        self.afters.push(erase::service_with(service));
        self
    }
}

impl<V: MaybeSend + 'static> Default for Filter<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> Clone for Filter<V> {
    fn clone(&self) -> Self {
        Self {
            befores: self.befores.clone(),
            afters: self.afters.clone(),
        }
    }
}
