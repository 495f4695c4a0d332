//! The `Api` of the browser half, which calls `/api`.

use gloo_net::http::{Request, RequestBuilder};
use serde::de::DeserializeOwned;
use tower_nav::browser::AbortGuard;
use tower_nav::{BoxError, Cause, NavigationError, NavigationRequest, StatusCode};
use tower_nav_middleware::analytics::Event;

use crate::model::{Book, Edit, Refusal, Review, Session};

#[derive(Clone)]
pub(crate) struct Remote;

/// What steps call. The server's `Backend` has the same methods.
impl Remote {
    pub(crate) async fn session(&self, _: &NavigationRequest) -> Result<Session, BoxError> {
        get(Request::get("/api/session")).await
    }

    pub(crate) async fn books(&self, search: &str) -> Result<Vec<Book>, BoxError> {
        get(Request::get("/api/books").query([("q", search)])).await
    }

    pub(crate) async fn book(&self, id: u32) -> Result<Book, BoxError> {
        get(Request::get(&format!("/api/books/{id}"))).await
    }

    pub(crate) async fn reviews(&self, book: u32) -> Result<Vec<Review>, BoxError> {
        get(Request::get(&format!("/api/books/{book}/reviews"))).await
    }

    pub(crate) async fn edits(&self) -> Result<Vec<Edit>, BoxError> {
        get(Request::get("/api/edits")).await
    }

    pub(crate) fn record(&self, mut events: Vec<Event>) -> Result<(), BoxError> {
        // The server has counted the page that it served.
        events.retain(|event| event.cause() != Cause::Load);
        if events.is_empty() {
            return Ok(());
        }
        // A beacon is delivered even if the tab is closing.
        let json = serde_json::to_string(&events)?;
        match gloo_utils::window()
            .navigator()
            .send_beacon_with_opt_str("/analytics", Some(&json))
        {
            Ok(true) => Ok(()),
            _ => Err("the browser refused the beacon".into()),
        }
    }
}

/// A navigation that is overtaken drops this future, and the guard then aborts the request.
async fn get<T: DeserializeOwned>(request: RequestBuilder) -> Result<T, BoxError> {
    let guard = AbortGuard::new();
    let request = request.abort_signal(Some(&guard.signal()));
    let response = request.send().await.map_err(unreachable)?;
    if response.ok() {
        return Ok(response.json().await.map_err(unreachable)?);
    }
    // With the API's status, the browser shows the error view that the server would have.
    let error = NavigationError::new(StatusCode::from_u16(response.status())?);
    match response.json().await {
        Ok(Refusal { error: reason }) => Err(error.with_message(reason).into()),
        Err(_) => Err(error.into()),
    }
}

fn unreachable(error: gloo_net::Error) -> NavigationError {
    NavigationError::new(StatusCode::SERVICE_UNAVAILABLE)
        .with_message("The shop cannot be reached. Check your connection.")
        .with_source(error.to_string())
}
