use futures_util::FutureExt;
use tower::service_fn;
use tower_nav::BoxError;
use tower_nav_middleware::analytics::{AnalyticsBuilder, AnalyticsLayer, Event};

use crate::support::*;

mod batches;
mod events;

/// A layer whose sink takes `latency` ms, and the batches that it has been given.
fn recording(builder: AnalyticsBuilder, latency: u64) -> (AnalyticsLayer, Log<Vec<Event>>) {
    let batches = Log::new();
    let log = batches.clone();
    let sink = service_fn(move |batch| {
        log.push(batch);
        pass(latency).map(Ok::<_, BoxError>)
    });
    (builder.spawn(sink), batches)
}
