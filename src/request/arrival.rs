//! What the HTTP adapter knows of a request, and what the HTTP layers on its route have made of it.
#![cfg_attr(
    not(all(feature = "axum", not(target_family = "wasm"))),
    expect(dead_code, reason = "only the bridge to axum has HTTP layers")
)]

use std::iter::successors;
use std::sync::{Arc, OnceLock};

use http::Response;
use http::request::Parts;
use tower::BoxError;

use super::{ClosureId, NavigationRequest};
use crate::error::CrossSite;
use crate::incoming::Lend;
use crate::page::ForeignBody;
use crate::platform::{BoxFuture, Lock, dyn_send};

/// The router checks a request that has this before any step runs.
#[derive(Clone, Default)]
pub(crate) struct Arrival {
    /// Whether a fallback service answers if no route matches.
    pub(crate) has_fallback: bool,
    /// Whether the response's body can come in pieces, and fail.
    pub(crate) can_stream: bool,
    pub(crate) names_route: bool,
    /// If it could change something and comes from a site that is not trusted, how that is known.
    pub(crate) cross_site: Option<CrossSite>,
    pub(crate) body: Option<Arc<dyn Lend>>,
}

/// A request as it has left an HTTP layer.
pub(crate) struct Layered {
    layer: ClosureId,
    position: u32,
    parts: Parts,
    body: Option<Arc<dyn Lend>>,
    /// The rest of the layer, which is waiting for the response.
    pub(crate) resume: Lock<Option<Resume>>,
    inner: LayerList,
}

/// From the outside in. It only grows, so that a step can borrow from it without a lock.
pub(super) type LayerList = OnceLock<Box<Layered>>;

type Answer = Response<ForeignBody>;
pub(crate) type Resume =
    Box<dyn_send!(FnOnce(Answer) -> BoxFuture<'static, Result<Answer, BoxError>>)>;

impl NavigationRequest {
    pub(crate) fn arrival(&self) -> Option<&Arrival> {
        self.input().arrival.as_ref()
    }

    /// The HTTP layers that this pass has been through, from the outside in.
    #[inline]
    pub(crate) fn http_layers(&self) -> impl Iterator<Item = &Layered> {
        successors(self.pass().http_layers.get(), |it| it.inner.get()).map(|it| &**it)
    }

    pub(crate) fn http_layer(&self, layer: ClosureId) -> Option<&Layered> {
        let own = (layer, self.place.position);
        self.http_layers().find(|it| (it.layer, it.position) == own)
    }

    /// For the handle of an HTTP layer that is passing the request on.
    pub(crate) fn add_http_layer(
        &self,
        layer: ClosureId,
        parts: Parts,
        body: Option<Arc<dyn Lend>>,
    ) {
        let last = self.http_layers().last();
        let end = last.map_or(&self.pass().http_layers, |it| &it.inner);
        end.get_or_init(|| {
            Box::new(Layered {
                layer,
                position: self.place.position,
                parts,
                body,
                resume: Lock::default(),
                inner: OnceLock::new(),
            })
        });
    }

    #[inline]
    fn nearest_http_layer(&self) -> Option<&Layered> {
        let layers = self.http_layers();
        layers
            .take_while(|it| it.position <= self.place.position)
            .last()
    }

    /// The request as this step gets it from an HTTP layer around it.
    #[inline]
    pub(super) fn layered_http(&self) -> Option<&Parts> {
        self.nearest_http_layer().map(|it| &it.parts)
    }

    /// The body as this step gets it. There is none if it is known to be empty.
    pub(crate) fn body(&self) -> Option<&Arc<dyn Lend>> {
        match self.nearest_http_layer() {
            Some(layer) => layer.body.as_ref(),
            None => self.arrival()?.body.as_ref(),
        }
    }

    /// Lets go of the body, if it is still unread. A copy of the request can outlive the response, and
    /// must not hold up the connection.
    pub(crate) fn release_body(&self) {
        let layered = self.http_layers().map(|it| &it.body);
        let bodies = layered.chain(self.arrival().map(|it| &it.body));
        bodies.flatten().for_each(|body| drop(body.take()));
    }
}
