//! OpenTelemetry spans on standard output, and Prometheus counts.

use axum::response::Response;
use metrics_exporter_prometheus::{PrometheusBuilder, PrometheusHandle};
use opentelemetry::trace::TracerProvider;
use opentelemetry_sdk::trace::SdkTracerProvider;
use opentelemetry_stdout::SpanExporter;
use tower_nav::BoxError;
use tower_nav::server::MatchedRoute;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

pub fn install() -> Result<PrometheusHandle, BoxError> {
    // For a collector, use opentelemetry-otlp's exporter, in batches.
    let spans = SdkTracerProvider::builder().with_simple_exporter(SpanExporter::default());
    let spans = tracing_opentelemetry::layer().with_tracer(spans.build().tracer("stack"));
    let warnings = tracing_subscriber::fmt::layer().with_writer(std::io::stderr);
    tracing_subscriber::registry()
        .with(spans.with_filter(Targets::new().with_target("tower_nav", LevelFilter::INFO)))
        .with(warnings.with_filter(LevelFilter::WARN))
        .try_init()?;
    Ok(PrometheusBuilder::new().install_recorder()?)
}

/// By pattern, and never by path, of which visitors can make up any number.
pub async fn count(response: Response) -> Response {
    let route = response
        .extensions()
        .get()
        .map_or("none", MatchedRoute::pattern);
    let labels = [
        ("route", route.to_owned()),
        ("status", response.status().as_str().to_owned()),
    ];
    metrics::counter!("http_responses_total", &labels).increment(1);
    response
}
