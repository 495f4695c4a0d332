//! The `Api` of the browser half, which calls `/api`.

use std::rc::Rc;

use gloo_net::http::Request;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use tower::ServiceExt;
use tower::layer::util::Identity;
use tower_nav::browser::AbortGuard;
use tower_nav::{BoxError, BoxFuture, Cause, NavigationError, NavigationRequest, StatusCode};
use tower_nav_middleware::analytics::Event;
use web_sys::js_sys::encode_uri_component;

use crate::model::{Book, Refusal, Review, User};
use crate::stack;

#[derive(Deserialize)]
struct Session {
    user: Option<User>,
}

#[derive(Clone)]
pub(crate) struct Remote(Rc<dyn Fn(String) -> Answer>);

type Answer = BoxFuture<'static, Result<String, BoxError>>;

/// What steps call. The server's `Backend` has the same methods.
impl Remote {
    /// None: each request has its own, and to learn whether a cached result is still right takes a request.
    pub(crate) fn layers(_: &str) -> Identity {
        Identity::new()
    }

    pub(crate) async fn visitor(&self, _: &NavigationRequest) -> Result<Option<User>, BoxError> {
        Ok(self.json::<Session>("/api/session".into()).await?.user)
    }

    pub(crate) async fn books(&self, search: &str) -> Result<Vec<Book>, BoxError> {
        self.json(format!("/api/books?q={}", encode_uri_component(search)))
            .await
    }

    pub(crate) async fn book(&self, id: u32) -> Result<Book, BoxError> {
        self.json(format!("/api/books/{id}")).await
    }

    pub(crate) async fn reviews(&self, book: u32) -> Result<Vec<Review>, BoxError> {
        self.json(format!("/api/books/{book}/reviews")).await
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

impl Remote {
    pub(super) fn new() -> Self {
        let get = stack::persistence().service_fn(get);
        Self(Rc::new(move |url| Box::pin(get.clone().oneshot(url))))
    }

    async fn json<T: DeserializeOwned>(&self, url: String) -> Result<T, BoxError> {
        Ok(serde_json::from_str(&self.0(url).await?)?)
    }
}

/// A navigation that is overtaken drops this future, and the guard then aborts the request.
async fn get(url: String) -> Result<String, BoxError> {
    let guard = AbortGuard::new();
    let request = Request::get(&url).abort_signal(Some(&guard.signal()));
    let response = request.send().await.map_err(unreachable)?;
    let text = response.text().await.map_err(unreachable)?;
    if response.ok() {
        return Ok(text);
    }
    // With the API's status, the browser shows the error view that the server would have.
    let error = NavigationError::new(StatusCode::from_u16(response.status())?);
    match serde_json::from_str(&text) {
        Ok(Refusal { error: reason }) => Err(error.with_message(reason).into()),
        Err(_) => Err(error.into()),
    }
}

fn unreachable(error: gloo_net::Error) -> NavigationError {
    NavigationError::new(StatusCode::SERVICE_UNAVAILABLE)
        .with_message("The shop cannot be reached. Check your connection.")
        .with_source(error.to_string())
}
