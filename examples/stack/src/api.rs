//! Plain axum handlers, behind the same guard as the pages.

use axum::Json;
use axum::response::IntoResponse;
use axum::response::sse::{Event, KeepAlive, Sse};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::BroadcastStream;
use tower_nav::{BoxError, NavigationError, NavigationRequest};

use crate::notes::{Board, Note};

pub async fn notes(nav: NavigationRequest) -> Result<Json<Vec<Note>>, NavigationError> {
    let notes = nav.config::<Board>()?.notes().await;
    Ok(Json(notes.map_err(BoxError::from)?))
}

/// A listener that falls behind is cut off, and so knows that it has missed some.
pub async fn events(nav: NavigationRequest) -> Result<impl IntoResponse, NavigationError> {
    let added = BroadcastStream::new(nav.config::<Board>()?.added.subscribe());
    let events = added.map(|note| Ok::<_, BoxError>(Event::default().json_data(note?)?));
    Ok(Sse::new(events).keep_alive(KeepAlive::default()))
}
