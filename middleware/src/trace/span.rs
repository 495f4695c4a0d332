//! What the two kinds of span have in common.

use tower_nav::{Ending, Location, NavigationRequest, RouteInfo};
use tracing::Span;

/// The route's pattern with the base path in front, as OpenTelemetry asks.
pub(super) fn pattern(nav: &NavigationRequest) -> Option<String> {
    nav.route().map(|route| under(&base(nav), route))
}

pub(super) fn base(nav: &NavigationRequest) -> Location {
    nav.href("/").unwrap_or_default()
}

pub(super) fn under(base: &Location, route: &RouteInfo) -> String {
    let (base, pattern) = (base.path().trim_end_matches('/'), route.pattern());
    let has_slash = pattern.trim_start_matches('(').starts_with('/');
    [base, if has_slash { "" } else { "/" }, pattern].concat()
}

/// A miss is not named by its path, of which visitors can make up any number.
pub(super) fn name(prefix: Option<&str>, pattern: Option<&str>) -> String {
    match (prefix, pattern) {
        (Some(prefix), Some(pattern)) => format!("{prefix} {pattern}"),
        _ => pattern.or(prefix).unwrap_or("navigation").to_owned(),
    }
}

/// As OpenTelemetry has it for servers, a 4xx is not an error of the span.
pub(super) fn record_error(span: &Span, ending: Ending) {
    if let Some(status) = ending.status().filter(|status| status.is_server_error()) {
        span.record("otel.status_code", "ERROR");
        span.record("error.type", status.as_str());
    }
}
