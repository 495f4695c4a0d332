//! The bridges to axum and tower-http: extractors in a step, HTTP layers on a scope, and an HTTP
//! service as a route.

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, TRANSFER_ENCODING};
use http::{HeaderMap, Response, StatusCode};
use http_body::Body;
use http_body_util::BodyExt;
use tower::BoxError;

use crate::html::Html;
use crate::page::{ForeignBody, Page};
use crate::platform::Lock;
use crate::request::{NavigationRequest, Note, Post};

mod extract;
mod inside;
mod layer;
mod measured;
mod mount;
mod on_demand;
mod params;
mod respond;
mod sending;
mod shadowed;
mod streaming;

pub use inside::HttpInner;
pub use layer::HttpLayer;
pub(super) use respond::{is_involved, streamed, whole};
pub use streaming::Streaming;

/// The page that carries a service's or a layer's response out of the router.
fn into_page(nav: &NavigationRequest, response: Response<impl AnyBody>) -> Page<Html> {
    let (mut parts, body) = response.into_parts();
    let mut page = Page::new(Html::default()).with_status(parts.status);
    let extras = page.extras_mut();
    extras.headers = std::mem::take(&mut parts.headers);
    // These stay with the body, out of every step's reach.
    for name in [CONTENT_LENGTH, TRANSFER_ENCODING] {
        let value = extras.headers.remove(&name);
        parts.headers.extend(value.map(|it| (name, it)));
    }
    note_status(nav, parts.status, &extras.headers);
    let rest = Response::from_parts(parts, erase(body));
    extras.foreign = Some(Lock::new(Some(rest)).into());
    // A form that is answered so has not been lost in silence.
    nav.post().into_iter().for_each(Post::begin);
    page
}

/// An error is cached only if the response itself says so.
fn note_status(nav: &NavigationRequest, status: StatusCode, headers: &HeaderMap) {
    if status.is_client_error() || status.is_server_error() {
        nav.write(Note::FailureCaching { is_allowed: false });
        nav.accept_caching_of(headers);
    }
}

fn erase(body: impl AnyBody) -> ForeignBody {
    body.map_err(Into::into).boxed_unsync()
}

trait AnyBody: Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static {}
impl<B: Body<Data = Bytes, Error: Into<BoxError>> + Send + 'static> AnyBody for B {}
