//! A fetch and its show, with the type of the data between them erased.

use std::any::type_name;
use std::sync::Arc;

use tower::BoxError;

use super::erase::CallWith;
use crate::page::{IntoPage, Page};
use crate::platform::{AnyBox, MaybeSend, MaybeSync, dyn_shared};
use crate::request::{Fetcher, NavigationRequest};

/// A fetch, if there is one, and the show that takes its result: a route's core, or a slot's.
pub(crate) struct Renderer<V> {
    pub(crate) fetch: Option<Arc<dyn Fetcher>>,
    show: ErasedShow<V>,
}

enum ErasedShow<V> {
    Closure(Box<dyn_shared!(Show<AnyBox, V>)>),
    Service(CallWith<AnyBox, Page<V>>),
}

/// A `dyn Fn` would do, but has three methods to compile for each route.
pub(crate) trait Show<T, V> {
    fn show(&self, nav: NavigationRequest, data: T) -> Result<Page<V>, BoxError>;
}

impl<T, P: IntoPage, F: Fn(NavigationRequest, T) -> P> Show<T, P::View> for F {
    fn show(&self, nav: NavigationRequest, data: T) -> Result<Page<P::View>, BoxError> {
        self(nav, data).into_page()
    }
}

impl<V: 'static> Renderer<V> {
    /// The show comes boxed, so that this is compiled once for each type of data.
    pub(crate) fn new<T: 'static>(
        show: Box<dyn_shared!(Show<T, V>)>,
        fetch: Arc<dyn Fetcher>,
    ) -> Arc<Self> {
        let show = move |nav, data| show.show(nav, unbox(data)?);
        Self::share(Some(fetch), ErasedShow::Closure(Box::new(show)))
    }

    pub(crate) fn without_fetch<P: IntoPage<View = V>>(
        show: impl Fn(NavigationRequest) -> P + MaybeSend + MaybeSync + 'static,
    ) -> Arc<Self> {
        Self::share(None, ErasedShow::Closure(Box::new(move |nav, _| show(nav))))
    }

    pub(crate) fn with_service<T: 'static>(
        fetch: Option<Arc<dyn Fetcher>>,
        show: CallWith<T, Page<V>>,
    ) -> Arc<Self> {
        let show = move |nav, data| match unbox(data) {
            Ok(data) => show(nav, data),
            Err(error) => Box::pin(async { Err(error) }),
        };
        Self::share(fetch, ErasedShow::Service(Arc::new(show)))
    }

    fn share(fetch: Option<Arc<dyn Fetcher>>, show: ErasedShow<V>) -> Arc<Self> {
        Arc::new(Self { fetch, show })
    }

    pub(crate) async fn show(
        &self,
        nav: NavigationRequest,
        data: AnyBox,
    ) -> Result<Page<V>, BoxError> {
        match &self.show {
            ErasedShow::Closure(show) => show.show(nav, data),
            ErasedShow::Service(show) => show(nav, data).await,
        }
    }
}

/// The builders pair each fetch with a show of its type, so this does not fail.
pub(crate) fn unbox<T: 'static>(data: AnyBox) -> Result<T, BoxError> {
    let data = data.downcast().map_err(|_| mismatch(type_name::<T>()))?;
    Ok(*data)
}

pub(crate) fn mismatch(expected: &str) -> BoxError {
    format!("a fetch did not give the `{expected}` that its show takes").into()
}
