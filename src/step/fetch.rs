use std::marker::PhantomData;
use std::sync::Arc;

use tower::ServiceExt;
use tower_layer::Layer;

use crate::platform::{AnyArc, AnyBox, dyn_shared, opaque_debug};
use crate::request::{Fetcher, Note};
use crate::{MaybeSend, MaybeSync, NavigationRequest, Step};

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

    pub(crate) fn erase(self, pack: fn(T) -> AnyBox) -> Fetcher {
        let Self {
            service,
            describers,
            ..
        } = self;
        // Most fetches have none, and so have no reference count to touch.
        let describers = (!describers.is_empty()).then(|| Arc::new(describers));
        Arc::new(move |nav| {
            let describe = describers
                .clone()
                .map(|describers| (describers, nav.clone()));
            let fetching = service.clone().oneshot(nav);
            Box::pin(futures_util::FutureExt::map(fetching, move |result| {
                let data = result.map_err(Into::into)?;
                if let Some((describers, nav)) = describe {
                    let computed = describers.iter().filter_map(|describe| describe(&data));
                    computed.for_each(|value| nav.write(Note::Metadata(value)));
                }
                Ok(pack(data))
            }))
        })
    }
}
