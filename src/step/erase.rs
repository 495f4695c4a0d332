//! Steps without their types. Each is erased on its own, so that a route adds little code to a
//! program and no type grows with the table.

use std::any::type_name;
use std::sync::Arc;

use futures_util::TryFutureExt;
use tower::{BoxError, ServiceExt};

use crate::platform::{AnyBox, dyn_shared};
use crate::request::Fetcher;
use crate::{BoxFuture, IntoPage, MaybeSend, MaybeSync, NavigationRequest, Page, Step};

pub(crate) type Running<T> = BoxFuture<'static, Result<T, BoxError>>;

/// A step that takes the request alone.
pub(crate) type Call<T> = Arc<dyn_shared!(Fn(NavigationRequest) -> Running<T>)>;

/// A step that takes the request and an `A`.
pub(crate) type CallWith<A, T> = Arc<dyn_shared!(Fn(NavigationRequest, A) -> Running<T>)>;

pub(crate) fn closure<F, Fut, T>(f: F) -> Call<T>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    Arc::new(move |nav| Box::pin(f.clone()(nav)))
}

pub(crate) fn closure_with<F, Fut, A, T>(f: F) -> CallWith<A, T>
where
    F: FnOnce(NavigationRequest, A) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
{
    Arc::new(move |nav, arg| Box::pin(f.clone()(nav, arg)))
}

pub(crate) fn service<S: Step<NavigationRequest>>(service: S) -> Call<S::Response> {
    Arc::new(move |nav| Box::pin(service.clone().oneshot(nav).err_into()))
}

pub(crate) fn service_with<S, A>(service: S) -> CallWith<A, S::Response>
where
    S: Step<(NavigationRequest, A)>,
    A: MaybeSend + 'static,
{
    Arc::new(move |nav, arg| Box::pin(service.clone().oneshot((nav, arg)).err_into()))
}

/// A fetch, if there is one, and the show that takes its result: a route's core, or a slot's.
pub(crate) struct Render<V> {
    fetch: Option<Fetcher>,
    show: Show<V>,
}

type ShowNow<V> = Box<dyn_shared!(Fn(NavigationRequest, AnyBox) -> Result<Page<V>, BoxError>)>;

enum Show<V> {
    Now(ShowNow<V>),
    Service(CallWith<AnyBox, Page<V>>),
}

impl<V: 'static> Render<V> {
    pub(crate) fn new<T: 'static, P: IntoPage<View = V>>(
        fetch: Option<Fetcher>,
        show: impl Fn(NavigationRequest, T) -> P + MaybeSend + MaybeSync + 'static,
    ) -> Arc<Self> {
        let show = Show::Now(Box::new(move |nav, data| {
            show(nav, unbox(data)?).into_page()
        }));
        Self::share(fetch, show)
    }

    pub(crate) fn with_service<T: 'static>(
        fetch: Option<Fetcher>,
        show: CallWith<T, Page<V>>,
    ) -> Arc<Self> {
        let show = Show::Service(Arc::new(move |nav, data| match unbox(data) {
            Ok(data) => show(nav, data),
            Err(error) => Box::pin(async { Err(error) }),
        }));
        Self::share(fetch, show)
    }

    #[inline(never)]
    fn share(fetch: Option<Fetcher>, show: Show<V>) -> Arc<Self> {
        Arc::new(Self { fetch, show })
    }

    #[inline]
    pub(crate) async fn run(&self, nav: NavigationRequest) -> Result<Page<V>, BoxError> {
        let data = match &self.fetch {
            Some(fetch) => nav.clone().fetch(fetch).await?,
            None if nav.is_preload() => return Err(NavigationRequest::preloaded()),
            None => Box::new(()),
        };
        match &self.show {
            Show::Now(show) => show(nav, data),
            Show::Service(show) => show(nav, data).await,
        }
    }
}

pub(crate) fn pack<T: MaybeSend + 'static>(data: T) -> AnyBox {
    Box::new(data)
}

/// The builders pair each fetch with a show of its type, so this does not fail.
#[inline(never)]
pub(crate) fn unbox<T: 'static>(data: AnyBox) -> Result<T, BoxError> {
    data.downcast()
        .map(|data| *data)
        .map_err(|_| mismatch(type_name::<T>()))
}

#[cold]
pub(crate) fn mismatch(expected: &str) -> BoxError {
    format!("a fetch did not give the `{expected}` that its show takes").into()
}
