//! Our params as axum's, so that `Path` works in a handler that is a route.

use std::convert::Infallible;
use std::future::ready;

use axum::body::Body;
use axum::extract::{MatchedPath, OriginalUri};
use futures_util::FutureExt;
use http::{Extensions, Request, Response};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use tower::{ServiceExt, service_fn};

use crate::pattern::Params;

/// axum's router panics past this many.
const MAX_PARAMS: usize = 25;

/// axum keeps params in an extension that only its router can make. So one is given a URL of nothing else.
pub(super) fn for_axum(params: Params<'_>) -> Option<Extensions> {
    let (mut pattern, mut path) = (String::new(), String::new());
    for (name, value) in params.iter().filter(|it| !it.1.is_empty()).take(MAX_PARAMS) {
        pattern += &format!("/{{{name}}}");
        path += &format!("/{}", utf8_percent_encode(value, NON_ALPHANUMERIC));
    }
    if pattern.is_empty() {
        return None;
    }
    let give_back = service_fn(|request: Request<Body>| {
        let mut response = Response::new(Body::empty());
        *response.extensions_mut() = request.into_parts().0.extensions;
        ready(Ok::<_, Infallible>(response))
    });
    let router = axum::Router::new().route_service(&pattern, give_back);
    let Ok(response) = router
        .oneshot(Request::get(path).body(Body::empty()).ok()?)
        .now_or_never()?;

    let mut extensions = response.into_parts().0.extensions;
    extensions.remove::<MatchedPath>();
    extensions.remove::<OriginalUri>();
    Some(extensions)
}
