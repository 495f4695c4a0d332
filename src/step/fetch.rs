use std::marker::PhantomData;
use std::sync::Arc;

use tower::BoxError;
use tower_layer::Layer;

use super::erase::{self, CallWith};
use super::fetcher::{self, Describer, Packer};
use super::from_fn::{StepFn, step_fn};
use super::renderer::{Renderer, Show};
use super::{Around, Described, Inner, Step, around};
use crate::page::Page;
use crate::platform::{AnyBox, MaybeSend, MaybeSync, dyn_shared, opaque_debug};
use crate::request::{Fetcher, NavigationRequest};

/// A fetch of a `T` that waits for its show, which makes it a `For`: a [`Route`](crate::Route), a
/// [`Layout`](crate::Layout) or a [`Slot`](crate::Slot).
#[must_use = "a fetch does nothing until it has a `show`"]
pub struct Fetch<For, T, S> {
    service: S,
    describers: Vec<Describer<T>>,
    /// A closure with no layers, which most fetches are, has a way that compiles to far less.
    erase: fn(S, Packer<T>) -> Arc<dyn Fetcher>,
    target: PhantomData<fn() -> For>,
}

opaque_debug!(Fetch<For, T, S>);

impl<For, T, S> Fetch<For, T, S>
where
    T: MaybeSend + 'static,
    S: Step<NavigationRequest, Response = T>,
{
    pub(crate) fn new(service: S, describers: Vec<Describer<T>>) -> Self {
        Self {
            service,
            describers,
            erase: fetcher::from_service,
            target: PhantomData,
        }
    }

    /// Wraps the fetch alone in a layer. A later layer goes around an earlier one.
    ///
    /// For a layer that changes the type of the result, use [`map_layer`](Self::map_layer).
    pub fn layer<L>(self, layer: L) -> Fetch<For, T, L::Service>
    where
        L: Layer<S>,
        L::Service: Step<NavigationRequest, Response = T>,
    {
        Fetch::new(layer.layer(self.service), self.describers)
    }

    /// Short for [`layer`](Self::layer) with [`around`], whose closure then knows the result's type.
    pub fn around<F, Fut>(self, f: F) -> Fetch<For, T, Around<S, T>>
    where
        F: FnOnce(NavigationRequest, Inner<T>) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
    {
        self.layer(around(f))
    }

    /// Like [`layer`](Self::layer), for one that changes the type of the result.
    ///
    /// ```
    /// use tower::util::MapResponseLayer;
    /// use tower_nav::{Html, Route};
    ///
    /// let route = Route::fetch(async |_| Ok(vec!["Emma", "Persuasion"]))
    ///     .map_layer(MapResponseLayer::new(|titles: Vec<&str>| titles.len()))
    ///     .show(|_, count| Html::text(format!("{count} books")));
    /// ```
    ///
    /// An earlier [`metadata_with`](Self::metadata_with) runs inside this layer. It is skipped when a
    /// cache or a hand-off further out answers, so with one of those, compute metadata last.
    pub fn map_layer<L, U>(self, layer: L) -> Fetch<For, U, L::Service>
    where
        L: Layer<Described<S, T>>,
        L::Service: Step<NavigationRequest, Response = U>,
        U: MaybeSend + 'static,
    {
        let (inner, describers) = (self.service, self.describers.into());
        Fetch::new(layer.layer(Described { inner, describers }), Vec::new())
    }

    /// Has a server embed the result in the page under `key`, so that the browser's first
    /// navigation need not fetch it. Short for a [`HandOffLayer`](crate::HandOffLayer).
    #[cfg(feature = "serde")]
    pub fn hand_off(self, key: &'static str) -> Fetch<For, T, crate::step::HandOff<S>>
    where
        T: serde::Serialize + serde::de::DeserializeOwned,
    {
        self.layer(crate::step::HandOffLayer::new(key))
    }

    /// Computes [metadata](NavigationRequest::metadata) from the result: a breadcrumb, say.
    pub fn metadata_with<M>(mut self, f: impl Fn(&T) -> M + MaybeSend + MaybeSync + 'static) -> Self
    where
        M: Clone + MaybeSend + MaybeSync + 'static,
    {
        self.describers
            .push(Box::new(move |data| Arc::new(f(data))));
        self
    }
}

// With no bound on `S`, a fetch of the wrong signature gives one compile error, and none at its `show`.
impl<For, T: MaybeSend + 'static, S> Fetch<For, T, S> {
    /// Completes the core of a route or a slot.
    pub(crate) fn render<V: 'static>(self, show: Box<dyn_shared!(Show<T, V>)>) -> Arc<Renderer<V>> {
        Renderer::new(show, self.erase(pack))
    }

    pub(crate) fn render_with_service<V: 'static>(
        self,
        show: impl Step<(NavigationRequest, T), Response = Page<V>>,
    ) -> Arc<Renderer<V>> {
        self.render_with(erase::service_with(show))
    }

    pub(crate) fn render_with<V: 'static>(self, show: CallWith<T, Page<V>>) -> Arc<Renderer<V>> {
        Renderer::with_service(Some(self.erase(pack)), show)
    }

    pub(crate) fn erase(self, pack: fn(T) -> AnyBox) -> Arc<dyn Fetcher> {
        (self.erase)(self.service, Packer::new(self.describers, pack))
    }
}

impl<For, T, F, Fut> Fetch<For, T, StepFn<F>>
where
    F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
    T: 'static,
{
    pub(crate) fn from_fn(f: F) -> Self {
        Self {
            service: step_fn(f),
            describers: Vec::new(),
            erase: fetcher::from_fn,
            target: PhantomData,
        }
    }
}

fn pack<T: MaybeSend + 'static>(data: T) -> AnyBox {
    Box::new(data)
}
