//! Telling a post from another site, as tower-http's `csrf` does.

use std::convert::Infallible;
use std::future::ready;

use futures_util::FutureExt;
use http::request::Parts;
use http::{HeaderName, Request, Response, header};
use tower::{ServiceExt, service_fn};
use tower_http::csrf::CsrfLayer;
use tower_layer::Layer;

const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// The layer would refuse before the route is known, so it is asked about a copy of the request.
pub(super) fn is_foreign(rules: Option<&CsrfLayer>, parts: &Parts) -> bool {
    // Nearly every form is this, which the layer admits whatever else it says.
    if parts
        .headers
        .get(FETCH_SITE)
        .is_some_and(|it| it == "same-origin")
    {
        return false;
    }
    let mut request = Request::new(());
    (*request.method_mut(), *request.uri_mut()) = (parts.method.clone(), parts.uri.clone());
    for name in [header::HOST, header::ORIGIN, FETCH_SITE] {
        if let Some(value) = parts.headers.get(&name) {
            request.headers_mut().insert(name, value.clone());
        }
    }
    let admit = service_fn(|_| ready(Ok::<_, Infallible>(Response::new(()))));
    let judge = rules.cloned().unwrap_or_default().layer(admit);
    let answer = judge.oneshot(request).now_or_never();
    !answer.is_some_and(|Ok(response)| response.status().is_success())
}
