//! Where page views end up, from this server and from browsers. A real shop would store them.

use axum::http::StatusCode;
use serde::Deserialize;

/// What is read of an analytics event that a browser posts.
#[derive(Deserialize)]
pub(super) struct Reported {
    url: String,
    page_view: bool,
}

/// It reads text, since that is the content type which a beacon gives to a string.
pub(super) async fn receive(body: String) -> StatusCode {
    let Ok(events) = serde_json::from_str::<Vec<Reported>>(&body) else {
        return StatusCode::BAD_REQUEST;
    };
    log(
        "browser",
        events
            .iter()
            .filter(|event| event.page_view)
            .map(|event| &*event.url),
    );
    StatusCode::NO_CONTENT
}

pub(super) fn log<'a>(side: &str, page_views: impl Iterator<Item = &'a str>) {
    // Visitors write URLs. `Debug` escapes them, so that none can forge a line of the log.
    tracing::info!(target: "analytics", side, page_views = ?Vec::from_iter(page_views));
}
