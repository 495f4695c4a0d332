use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tower_layer::Layer;
use tower_nav::{BoxError, MaybeSend, MaybeSync, NavigationRequest, Page, Redirect};
use tower_service::Service;

use super::{Flash, client, cookie, outbox, server};
use crate::util::{is_served, opaque_debug};

/// The cookie is gone when a browser takes over the page, and that must come to the same page as it was served.
const HAND_OFF: &str = "tower-nav-flash";

/// Applies [`FlashService`]. Put it on the router's builder, before any guard that sends a message.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct FlashLayer;

impl FlashLayer {
    /// A layer that gives each message to the next page.
    pub const fn new() -> Self {
        Self
    }
}

impl<S> Layer<S> for FlashLayer {
    type Service = FlashService<S>;

    fn layer(&self, inner: S) -> FlashService<S> {
        FlashService { inner }
    }
}

/// Gives the waiting [`Flash`] to the steps inside it, and passes on the one that they send.
#[derive(Clone, Debug)]
pub struct FlashService<S> {
    inner: S,
}

impl<S, V> Service<NavigationRequest> for FlashService<S>
where
    S: Service<NavigationRequest, Response = Page<V>, Error: Into<BoxError>>,
    V: Clone + MaybeSend + MaybeSync + 'static,
{
    type Response = Page<V>;
    type Error = BoxError;
    type Future = ResponseFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        // A second layer inside the first has nothing to do.
        let is_first = Flash::received(&nav).is_none();
        let received = match nav.http() {
            _ if !is_first => None,
            Some(_) => server::begin(&nav)
                .inspect(|flash| drop(nav.hand_off(HAND_OFF, &cookie::encode(flash)))),
            None => client::begin::<V>(&nav)
                .or_else(|| cookie::decode(&nav.handed_off::<String>(HAND_OFF)?)),
        };
        if received.is_some() {
            nav.set_layout_data(received.clone());
        }
        let for_server = is_served(&nav).then(client::in_cookie).flatten();
        let in_client = (is_first && nav.http().is_none()).then(|| (nav.clone(), received));
        let inner = self.inner.call(nav);
        ResponseFuture {
            inner,
            for_server,
            in_client,
        }
    }
}

pin_project! {
    /// The future of [`FlashService`].
    pub struct ResponseFuture<F> {
        #[pin]
        inner: F,
        for_server: Option<Flash>,
        // The request, and the message that was waiting.
        in_client: Option<(NavigationRequest, Option<Flash>)>,
    }
}

opaque_debug!(ResponseFuture<F>);

impl<F, T, E> Future for ResponseFuture<F>
where
    F: Future<Output = Result<T, E>>,
    E: Into<BoxError>,
{
    type Output = Result<T, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let result = ready!(this.inner.poll(cx));
        // Undoes a `show` that no layout is going to display, or that a kept layout's fetch repeats.
        if let Some((nav, received)) = this.in_client.take()
            && ((is_served(&nav) && result.is_ok()) || outbox::is_spent(&nav))
        {
            nav.set_layout_data(received);
        }
        Poll::Ready(result).map_err(|error| {
            let error = error.into();
            // The server has put the message in an answer that must now be loaded again, as a document.
            if error.downcast_ref().is_some_and(Redirect::is_external) {
                this.for_server.iter().for_each(client::put_in_cookie);
            }
            error
        })
    }
}
