//! A fetch and its show, with the type of the data between them erased.

use std::any::type_name;
use std::sync::Arc;

use tower::BoxError;

use super::erase::{CallWith, Running};
use crate::error::message;
use crate::platform::used::{Fetches, Maybe};
use crate::platform::{AnyBox, dyn_shared};
use crate::request::Fetcher;
use crate::{IntoPage, MaybeSend, MaybeSync, NavigationRequest, Page};

/// A fetch, if there is one, and the show that takes its result: a route's core, or a slot's.
pub(crate) struct Render<V> {
    fetch: Maybe<Fetches, Fetcher>,
    show: Box<dyn_shared!(ErasedShow<V>)>,
}

/// How far the making of a page has come.
pub(crate) enum Progress<V> {
    /// What this gives is for [`Render::show`].
    Fetching(Running<AnyBox>),
    Showing(Running<Page<V>>),
    Done(Result<Page<V>, BoxError>),
}

// A `dyn Fn` would do for these two, but has three methods to compile for each route.

trait ErasedShow<V> {
    fn show(&self, nav: NavigationRequest, data: AnyBox) -> Progress<V>;
}

impl<V, F: Fn(NavigationRequest, AnyBox) -> Progress<V>> ErasedShow<V> for F {
    fn show(&self, nav: NavigationRequest, data: AnyBox) -> Progress<V> {
        self(nav, data)
    }
}

pub(crate) trait Show<T, V> {
    fn show(&self, nav: NavigationRequest, data: T) -> Result<Page<V>, BoxError>;
}

impl<T, P: IntoPage, F: Fn(NavigationRequest, T) -> P> Show<T, P::View> for F {
    fn show(&self, nav: NavigationRequest, data: T) -> Result<Page<P::View>, BoxError> {
        self(nav, data).into_page()
    }
}

impl<V: 'static> Render<V> {
    /// The show comes boxed, so that this is compiled once for each type of data.
    #[inline(never)]
    pub(crate) fn new<T: 'static>(show: Box<dyn_shared!(Show<T, V>)>, fetch: Fetcher) -> Arc<Self> {
        let show =
            move |nav, data| Progress::Done(unbox(data).and_then(|data| show.show(nav, data)));
        Self::share(Some(fetch), Box::new(show))
    }

    pub(crate) fn without_fetch<P: IntoPage<View = V>>(
        show: impl Fn(NavigationRequest) -> P + MaybeSend + MaybeSync + 'static,
    ) -> Arc<Self> {
        let show = move |nav, _| Progress::Done(show(nav).into_page());
        Self::share(None, Box::new(show))
    }

    pub(crate) fn with_service<T: 'static>(
        fetch: Option<Fetcher>,
        show: CallWith<T, Page<V>>,
    ) -> Arc<Self> {
        let show = move |nav, data| match unbox(data) {
            Ok(data) => Progress::Showing(show(nav, data)),
            Err(error) => Progress::Done(Err(error)),
        };
        Self::share(fetch, Box::new(show))
    }

    #[inline(never)]
    fn share(fetch: Option<Fetcher>, show: Box<dyn_shared!(ErasedShow<V>)>) -> Arc<Self> {
        let fetch = Maybe::derive(|| fetch);
        Arc::new(Self { fetch, show })
    }

    #[inline]
    pub(crate) fn start(&self, nav: NavigationRequest) -> Progress<V> {
        match self.fetch.get() {
            Some(fetch) => Progress::Fetching(nav.fetch(fetch)),
            None if nav.is_preload() => Progress::Done(Err(NavigationRequest::preloaded())),
            None => self.show(nav, Box::new(())),
        }
    }

    #[inline]
    pub(crate) fn show(&self, nav: NavigationRequest, data: AnyBox) -> Progress<V> {
        self.show.show(nav, data)
    }

    pub(crate) async fn run(&self, nav: NavigationRequest) -> Result<Page<V>, BoxError> {
        let mut progress = self.start(nav.clone());
        loop {
            progress = match progress {
                Progress::Fetching(fetching) => {
                    let data = fetching.await?;
                    self.show(nav.clone(), data)
                }
                Progress::Showing(showing) => return showing.await,
                Progress::Done(result) => return result,
            };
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
    message(format!(
        "a fetch did not give the `{expected}` that its show takes"
    ))
}
