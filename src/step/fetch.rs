use std::future::poll_fn;
use std::marker::PhantomData;
use std::sync::Arc;

use tower::BoxError;
use tower_layer::Layer;

use super::erase;
use super::render::{Render, pack};
use crate::platform::used::{Fetches, Part};
use crate::platform::{AnyArc, AnyBox, dyn_shared, opaque_debug};
use crate::request::{Fetcher, Note};
use crate::{IntoPage, MaybeSend, MaybeSync, NavigationRequest, Page, Step};

/// A fetch of a `T` that waits for its show, which makes it a `For`: a [`Route`](crate::Route), a
/// [`Layout`](crate::Layout) or a [`Slot`](crate::Slot).
#[must_use = "a fetch does nothing until it has a `show`"]
pub struct Fetch<For, T, S> {
    pub(crate) service: S,
    pub(crate) describers: Vec<Describer<T>>,
    target: PhantomData<fn() -> For>,
}

opaque_debug!(Fetch<For, T, S>);

type Describer<T> = Box<dyn_shared!(Fn(&T) -> Option<AnyArc>)>;

impl<For, T, S> Fetch<For, T, S>
where
    T: MaybeSend + 'static,
    S: Step<NavigationRequest, Response = T>,
{
    pub(crate) fn new(service: S, describers: Vec<Describer<T>>) -> Self {
        Self {
            service,
            describers,
            target: PhantomData,
        }
    }

    /// Wraps the fetch alone in a layer. A later layer goes around an earlier one.
    pub fn layer<L>(self, layer: L) -> Fetch<For, T, L::Service>
    where
        L: Layer<S>,
        L::Service: Step<NavigationRequest, Response = T>,
    {
        Fetch::new(layer.layer(self.service), self.describers)
    }

    /// Has a server embed the result in the page under `key`, so that the browser's first
    /// navigation need not fetch it. Short for a [`HandOffLayer`](crate::HandOffLayer).
    #[cfg(feature = "serde")]
    pub fn hand_off(self, key: &'static str) -> Fetch<For, T, crate::HandOff<S>>
    where
        T: serde::Serialize + serde::de::DeserializeOwned,
    {
        self.layer(crate::HandOffLayer::new(key))
    }

    /// Computes [metadata](NavigationRequest::metadata) from the result: a breadcrumb, say.
    pub fn metadata_with<M>(mut self, f: impl Fn(&T) -> M + MaybeSend + MaybeSync + 'static) -> Self
    where
        M: Clone + MaybeSend + MaybeSync + 'static,
    {
        self.describers
            .push(Box::new(move |data| Some(Arc::new(f(data)))));
        self
    }

    /// Completes the core of a route or a slot.
    pub(crate) fn render<P: IntoPage<View: 'static>>(
        self,
        show: impl Fn(NavigationRequest, T) -> P + MaybeSend + MaybeSync + 'static,
    ) -> Arc<Render<P::View>> {
        Render::new(Some(self.erase(pack)), show)
    }

    pub(crate) fn render_with_service<V: 'static>(
        self,
        show: impl Step<(NavigationRequest, T), Response = Page<V>>,
    ) -> Arc<Render<V>> {
        Render::with_service(Some(self.erase(pack)), erase::service_with(show))
    }

    pub(crate) fn erase(self, pack: fn(T) -> AnyBox) -> Fetcher {
        Fetches::mark_used();
        let (service, wrapper) = (self.service, Wrapper::new(self.describers, pack));
        Arc::new(move |nav| {
            let wrapper = wrapper.for_request(&nav);
            let mut service = service.clone();
            // This is `oneshot`, in a form that compiles to less.
            Box::pin(async move {
                poll_fn(|cx| service.poll_ready(cx))
                    .await
                    .map_err(Into::into)?;
                let fetching = service.call(nav);
                drop(service);
                wrapper.finish(fetching.await.map_err(Into::into))
            })
        })
    }
}

/// What is done with a fetch's result. It is apart from the service and never inlined, so that it is
/// compiled once for each type of data and not once for each route.
struct Wrapper<T> {
    /// Most fetches have none, and so have no reference count to touch.
    describers: Option<Arc<[Describer<T>]>>,
    nav: Option<NavigationRequest>,
    pack: fn(T) -> AnyBox,
}

impl<T> Wrapper<T> {
    #[inline(never)]
    fn new(describers: Vec<Describer<T>>, pack: fn(T) -> AnyBox) -> Self {
        let describers = (!describers.is_empty()).then(|| describers.into());
        Self {
            describers,
            nav: None,
            pack,
        }
    }

    #[inline(never)]
    fn for_request(&self, nav: &NavigationRequest) -> Self {
        let nav = self.describers.is_some().then(|| nav.clone());
        Self {
            describers: self.describers.clone(),
            nav,
            pack: self.pack,
        }
    }

    #[inline(never)]
    fn finish(self, result: Result<T, BoxError>) -> Result<AnyBox, BoxError> {
        let data = result?;
        if let (Some(describers), Some(nav)) = (self.describers, self.nav) {
            let computed = describers.iter().filter_map(|describe| describe(&data));
            computed.for_each(|value| nav.write(Note::Metadata(value)));
        }
        Ok((self.pack)(data))
    }
}
