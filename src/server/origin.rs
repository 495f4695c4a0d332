//! Telling a post from another site, as tower-http's `csrf` does.

use std::convert::Infallible;
use std::future::ready;

use futures_util::FutureExt;
use http::request::Parts;
use http::{HeaderName, HeaderValue, Method, Request, Response, header};
use tower::{ServiceExt, service_fn};
use tower_http::csrf::CsrfLayer;
use tower_layer::Layer;

use crate::error::CrossSite;
use crate::location::without_default_port;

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
        let advice = match origin == "null" && site == "absent" {
            true => "; over plain HTTP, `Referrer-Policy: no-referrer` does this to the site's own forms, so use `same-origin`",
            false => "",
        };
        CrossSite(format!(
            "`Origin` is {origin:.200}, `Host` is {host:.200}, and `Sec-Fetch-Site` is {site:.20}{advice}"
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
    *request.method_mut() = Method::POST;
    for name in [header::ORIGIN, FETCH_SITE] {
        if let Some(value) = parts.headers.get(&name) {
            request.headers_mut().insert(name, value.clone());
        }
    }
    if let Some(host) = host_as_in_origin(parts) {
        request.headers_mut().insert(header::HOST, host);
    }
    let admit = service_fn(|_| ready(Ok::<_, Infallible>(Response::new(()))));
    let judge = rules.cloned().unwrap_or_default().layer(admit);
    let answer = judge.oneshot(request).now_or_never();
    !answer.is_some_and(|Ok(response)| response.status().is_success())
}

/// A proxy can add the default port to `Host`, which a browser never writes in `Origin`.
fn host_as_in_origin(parts: &Parts) -> Option<HeaderValue> {
    let host = crate::headers::host(parts)?;
    let (scheme, own) = parts
        .headers
        .get(header::ORIGIN)?
        .to_str()
        .ok()?
        .split_once("://")?;
    let is_same =
        without_default_port(scheme, host).eq_ignore_ascii_case(without_default_port(scheme, own));
    (if is_same { own } else { host }).parse().ok()
}

/// An origin in lower case, and without its scheme's default port.
pub(super) fn as_browsers_write(origin: &str) -> String {
    let origin = origin.to_ascii_lowercase();
    match origin.split_once("://") {
        Some((scheme, host)) => format!("{scheme}://{}", without_default_port(scheme, host)),
        None => origin,
    }
}
