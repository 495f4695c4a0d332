//! The middleware. The server and the browser run the same stack.

use std::time::Duration;

use tower::layer::util::{Identity, Stack};
use tower::{ServiceBuilder, ServiceExt, service_fn};
use tower_nav::{
    BoxError, BoxFuture, HandOffLayer, Html, NavigationRequest, Router, RouterBuilder, step_fn,
};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::auth::{SessionLayer, Visitor, visitor};
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::flash::FlashLayer;
use tower_nav_middleware::retry::{RetryLayer, RetryPolicy};
use tower_nav_middleware::timeout::TimeoutLayer;
use tower_nav_middleware::trace::{TraceLayer, TraceStepLayer};

use crate::Api;
use crate::model::{Revision, User};

/// A router with the layers that every navigation passes, the outermost first.
pub(crate) fn router(api: &Api, analytics: AnalyticsLayer) -> RouterBuilder<Html> {
    let api = api.clone();
    let session = ServiceBuilder::new()
        .layer(HandOffLayer::new("session"))
        .layer(api_call("session"))
        .service(step_fn(async move |nav| api.session(&nav).await));

    let load_user = move |nav: NavigationRequest| {
        // Boxed, since the compiler cannot tell that a `Oneshot` in an async block is `Send`.
        let loading: BoxFuture<'_, _> = Box::pin(session.oneshot(nav.clone()));
        async move {
            let session = loading.await?;
            nav.insert(session.revision);
            Ok(session.user)
        }
    };

    Router::builder()
        .layer(TraceLayer::new())
        .layer(analytics)
        .layer(FlashLayer::new())
        .layer(SessionLayer::new(load_user))
}

impl Visitor for User {
    fn has_role(&self, role: &str) -> bool {
        self.role == role
    }
}

/// Sends events to the `Api` in batches.
pub(crate) fn analytics(api: &Api) -> AnalyticsLayer {
    let api = api.clone();
    AnalyticsLayer::new(service_fn(move |events| {
        std::future::ready(api.record(events))
    }))
}

type ApiCall = Stack<RetryLayer<RetryPolicy>, Stack<TimeoutLayer, Stack<TraceStepLayer, Identity>>>;

/// For a step that calls the `Api`: a span, and up to three attempts within one time limit.
pub(crate) fn api_call(name: &'static str) -> ServiceBuilder<ApiCall> {
    ServiceBuilder::new()
        .layer(TraceStepLayer::new(name))
        .layer(TimeoutLayer::new(Duration::from_secs(10)))
        .layer(RetryLayer::new(RetryPolicy::new()))
}

/// For a fetch of what is the same for every visitor, until the next edit.
pub(crate) fn cache() -> CacheLayer<(Revision, String)> {
    CacheLayer::keyed(cache_key)
        .capacity(100)
        .fresh_for(Duration::from_secs(600))
}

fn cache_key(nav: &NavigationRequest) -> Result<(Revision, String), BoxError> {
    // If the session did not load, there is no revision, and this gives the reason.
    visitor::<User>(nav)?;
    Ok((
        nav.get()?,
        nav.location().without_fragment().as_str().to_owned(),
    ))
}
