//! What the two kinds of span have in common.

use tower_nav::{Ending, NavigationRequest, RouteInfo};
use tracing::Span;

pub(super) fn pattern(nav: &NavigationRequest) -> Option<&str> {
    nav.route().map(RouteInfo::pattern)
}

/// A miss is not named by its path, of which visitors can make up any number.
pub(super) fn name(prefix: Option<&str>, nav: &NavigationRequest) -> String {
    match (prefix, pattern(nav)) {
        (Some(prefix), Some(pattern)) => format!("{prefix} {pattern}"),
        (prefix, pattern) => prefix.or(pattern).unwrap_or("navigation").to_owned(),
    }
}

/// As OpenTelemetry has it for servers, a 4xx is not an error of the span.
pub(super) fn record_error(span: &Span, ending: Ending) {
    if let Some(status) = ending.status().filter(|status| status.is_server_error()) {
        span.record("otel.status_code", "ERROR");
        span.record("error.type", status.as_str());
    }
}
