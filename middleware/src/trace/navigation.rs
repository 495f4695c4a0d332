use std::pin::Pin;
use std::task::{Context, Poll};

use pin_project_lite::pin_project;
use tower_layer::Layer;
use tower_nav::http::Method;
use tower_nav::http::uri::Scheme;
use tower_nav::{Ending, NavigationRequest, StatusCode};
use tower_service::Service;
use tracing::field::Empty;
use tracing::instrument::Instrumented;
use tracing::{Instrument, Span};

use super::span::{base, name, pattern, record_error, under};
use crate::platform::Instant;
use crate::util::{cause_name, ending_name, opaque_debug};

/// Applies [`Trace`]. Put it [around the router](tower_nav::Router::wrap), or first on its builder.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct TraceLayer {
    /// Only a server span has one.
    scheme: Option<&'static str>,
}

impl TraceLayer {
    /// A layer that opens a span for each navigation.
    pub const fn new() -> Self {
        Self { scheme: None }
    }

    /// Gives the span of an HTTP request OpenTelemetry's kind `server`, and the `url.scheme` by which
    /// visitors reach the site. Leave this out if a layer further out opens such a span.
    #[must_use]
    pub fn server(self, scheme: Scheme) -> Self {
        let scheme = Some(if scheme == Scheme::HTTPS {
            "https"
        } else {
            "http"
        });
        Self { scheme }
    }
}

impl<S> Layer<S> for TraceLayer {
    type Service = Trace<S>;

    fn layer(&self, inner: S) -> Trace<S> {
        Trace {
            layer: *self,
            inner,
        }
    }
}

/// Runs all that is inside it in a `navigation` span, which stays open until the navigation ends.
#[derive(Clone, Debug)]
pub struct Trace<S> {
    layer: TraceLayer,
    inner: S,
}

impl<S: Service<NavigationRequest>> Service<NavigationRequest> for Trace<S> {
    type Response = S::Response;
    type Error = S::Error;
    type Future = ResponseFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), S::Error>> {
        self.inner.poll_ready(cx)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let method = nav.http().map(|http| known(&http.method));
        let prefix = method.map(|it| it.unwrap_or("HTTP"));
        let scheme = method.and(self.layer.scheme);
        let span = tracing::info_span!(
            "navigation",
            otel.name = name(
                prefix,
                pattern(&nav).or_else(|| expected_pattern(&nav)).as_deref()
            ),
            otel.kind = scheme.map(|_| "server"),
            url.scheme = scheme,
            http.route = pattern(&nav),
            url.path = nav.address().path(),
            http.request.method = method.map(|it| it.unwrap_or("_OTHER")),
            navigation.cause = cause_name(nav.cause()),
            navigation.outcome = Empty,
            http.response.status_code = Empty,
            otel.status_code = Empty,
            "error.type" = Empty,
        );
        if !span.is_disabled() {
            record_ending(span.clone(), &nav);
            if nav.route().is_none() {
                record_route(span.clone(), prefix, &nav);
            }
            #[cfg(not(target_family = "wasm"))]
            nav.log_errors_in(span.clone());
        }
        let inner = span.in_scope(|| self.inner.call(nav)).instrument(span);
        ResponseFuture { inner }
    }
}

pin_project! {
    /// The future of [`Trace`].
    #[must_use = "futures do nothing unless polled"]
    pub struct ResponseFuture<F> {
        #[pin]
        inner: Instrumented<F>,
    }
}

opaque_debug!(ResponseFuture<F>);

impl<F: Future> Future for ResponseFuture<F> {
    type Output = F::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        self.project().inner.poll(cx)
    }
}

/// Visitors can make up any number of methods, so OpenTelemetry records only these by name.
fn known(method: &Method) -> Option<&'static str> {
    let all = [
        "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "CONNECT", "TRACE",
    ];
    all.into_iter().find(|it| method.as_str() == *it)
}

/// Some subscribers cannot rename a span that has begun, tracing-opentelemetry among them.
fn expected_pattern(nav: &NavigationRequest) -> Option<String> {
    nav.peek_route(|route| under(&base(nav), route))
}

/// Around the router, the route is certain only at the end.
fn record_route(span: Span, prefix: Option<&'static str>, nav: &NavigationRequest) {
    let base = base(nav);
    nav.on_finish_with_route(move |_, route| {
        if let Some(pattern) = route.map(|route| under(&base, route)) {
            span.record("otel.name", name(prefix, Some(&pattern)));
            span.record("http.route", pattern);
        }
    });
}

/// Error handlers run outside every layer, so only a finish hook knows the true status.
fn record_ending(span: Span, nav: &NavigationRequest) {
    let (begun, is_http) = (Instant::now(), nav.http().is_some());
    nav.on_finish(move |ending| {
        let for_cancel = (is_http && ending == Ending::Cancelled).then_some(StatusCode::NO_CONTENT);
        // Signed, since OpenTelemetry has no unsigned attributes and would write it as text.
        let status = ending
            .status()
            .or(for_cancel)
            .map(|it| i64::from(it.as_u16()));
        span.record("navigation.outcome", ending_name(ending));
        span.record("http.response.status_code", status);
        record_error(&span, ending);
        let duration_ms = begun.elapsed().as_micros() as f64 / 1000.0;
        span.in_scope(|| tracing::info!(duration_ms, "navigation ended"));
    });
}
