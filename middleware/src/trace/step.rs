use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tower_layer::Layer;
use tower_nav::{BoxError, Cause, Ending, Location, NavigationRequest};
use tower_service::Service;
use tracing::Span;
use tracing::field::Empty;

use super::span::{name, pattern, record_error};
use crate::redact;
use crate::util::{ending_name, opaque_debug};

/// Applies [`TraceStep`] to a filter, an action, a fetch or a show.
#[derive(Clone, Copy, Debug)]
pub struct TraceStepLayer {
    name: &'static str,
}

impl TraceStepLayer {
    /// A layer whose spans are named by this and the route's pattern.
    pub const fn new(name: &'static str) -> Self {
        Self { name }
    }
}

impl<S> Layer<S> for TraceStepLayer {
    type Service = TraceStep<S>;

    fn layer(&self, inner: S) -> TraceStep<S> {
        TraceStep {
            name: self.name,
            inner,
        }
    }
}

/// Runs each call of a step in a `step` span.
#[derive(Clone, Debug)]
pub struct TraceStep<S> {
    name: &'static str,
    inner: S,
}

impl<S> TraceStep<S> {
    fn span(&self, nav: &NavigationRequest) -> Span {
        tracing::info_span!(
            "step",
            otel.name = name(Some(self.name), pattern(nav).as_deref()),
            http.route = pattern(nav),
            step.name = self.name,
            step.outcome = Empty,
            exception.message = Empty,
            otel.status_code = Empty,
            "error.type" = Empty,
        )
    }
}

/// The URL whose query is kept out of an error's text. In a submission that text is not recorded at
/// all, since it can quote a field.
fn address(nav: &NavigationRequest) -> Option<Location> {
    (nav.cause() != Cause::Submit).then(|| nav.address().clone())
}

/// For a before filter, an action or a fetch.
impl<S> Service<NavigationRequest> for TraceStep<S>
where
    S: Service<NavigationRequest, Error: Into<BoxError>>,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = StepFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, nav: NavigationRequest) -> Self::Future {
        let (span, address) = (self.span(&nav), address(&nav));
        StepFuture::new(span, address, || self.inner.call(nav))
    }
}

/// For a show or an after filter.
impl<S, T> Service<(NavigationRequest, T)> for TraceStep<S>
where
    S: Service<(NavigationRequest, T), Error: Into<BoxError>>,
{
    type Response = S::Response;
    type Error = BoxError;
    type Future = StepFuture<S::Future>;

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        self.inner.poll_ready(cx).map_err(Into::into)
    }

    fn call(&mut self, request: (NavigationRequest, T)) -> Self::Future {
        let (span, address) = (self.span(&request.0), address(&request.0));
        StepFuture::new(span, address, || self.inner.call(request))
    }
}

pin_project! {
    /// The future of [`TraceStep`].
    pub struct StepFuture<F> {
        #[pin]
        inner: F,
        open: Open,
        address: Option<Location>,
    }
}

opaque_debug!(StepFuture<F>);

/// A span that records its outcome as it closes, so that a dropped step has one too.
struct Open {
    span: Span,
    outcome: &'static str,
}

impl Drop for Open {
    fn drop(&mut self) {
        self.span.record("step.outcome", self.outcome);
    }
}

impl<F> StepFuture<F> {
    fn new(span: Span, address: Option<Location>, call: impl FnOnce() -> F) -> Self {
        let outcome = ending_name(Ending::Dropped);
        Self {
            inner: span.in_scope(call),
            open: Open { span, outcome },
            address,
        }
    }
}

impl<F, T, E> Future for StepFuture<F>
where
    F: Future<Output = Result<T, E>>,
    E: Into<BoxError>,
{
    type Output = Result<T, BoxError>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.project();
        let Open { span, outcome } = this.open;
        let result = ready!(span.in_scope(|| this.inner.poll(cx))).map_err(Into::into);
        *outcome = match &result {
            Ok(_) => "ok",
            Err(error) => {
                let ending = Ending::of(&**error);
                if matches!(ending, Ending::Failed(_)) && !span.is_disabled() {
                    let message = this
                        .address
                        .as_ref()
                        .map(|it| redact::message(&**error, it));
                    span.record("exception.message", message);
                    record_error(span, ending);
                }
                ending_name(ending)
            }
        };
        Poll::Ready(result)
    }
}
