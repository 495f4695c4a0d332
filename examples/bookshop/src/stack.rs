//! The middleware that the server and the browser share.

use std::time::Duration;

use tower::layer::util::{Identity, Stack};
use tower::{ServiceBuilder, service_fn};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::retry::{RetryLayer, RetryPolicy};
use tower_nav_middleware::timeout::TimeoutLayer;

use crate::Api;

/// Sends events to the `Api` in batches.
pub(crate) fn analytics(api: &Api) -> AnalyticsLayer {
    let api = api.clone();
    AnalyticsLayer::new(service_fn(move |events| {
        std::future::ready(api.record(events))
    }))
}

pub(crate) type Persistence = Stack<RetryLayer<RetryPolicy>, Stack<TimeoutLayer, Identity>>;

/// Up to three attempts within one time limit.
pub(crate) fn persistence() -> ServiceBuilder<Persistence> {
    ServiceBuilder::new()
        .layer(TimeoutLayer::new(Duration::from_secs(10)))
        .layer(RetryLayer::new(RetryPolicy::new()))
}
