//! Telling a post from another site, as tower-http's `csrf` does.

use std::convert::Infallible;
use std::future::ready;

use futures_util::FutureExt;
use http::request::Parts;
use http::{HeaderName, Method, Request, Response, header};
use tower::{ServiceExt, service_fn};
use tower_http::csrf::CsrfLayer;
use tower_layer::Layer;

use crate::error::CrossSite;

const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// If a request comes from a site that is not trusted, the headers that say so.
pub(super) fn cross_site(rules: Option<&CsrfLayer>, parts: &Parts) -> Option<CrossSite> {
    is_foreign(rules, parts).then(|| {
        let header = |name| {
            parts
                .headers
                .get(name)
                .map(|it| String::from_utf8_lossy(it.as_bytes()))
        };
        let host = header(header::HOST).or_else(|| Some(parts.uri.authority()?.as_str().into()));
        let [origin, host, site] = [header(header::ORIGIN), host, header(FETCH_SITE)]
            .map(|it| it.unwrap_or("absent".into()));
        CrossSite(format!(
            "`Origin` is {origin:.200}, `Host` is {host:.200}, and `Sec-Fetch-Site` is {site:.20}"
        ).into())
    })
}

/// The layer would refuse before the route is known, so it is asked about a copy of the request.
fn is_foreign(rules: Option<&CsrfLayer>, parts: &Parts) -> bool {
    // Nearly every form is this, which the layer admits whatever else it says.
    if parts
        .headers
        .get(FETCH_SITE)
        .is_some_and(|it| it == "same-origin")
    {
        return false;
    }
    let mut request = Request::new(());
    (*request.method_mut(), *request.uri_mut()) = (Method::POST, parts.uri.clone());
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
