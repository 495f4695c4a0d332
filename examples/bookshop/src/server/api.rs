//! The JSON API that the browser's catalogue calls. What needs a permission is in `routes.rs`.

use axum::extract::{Path, Query, State};
use axum::http::HeaderMap;
use axum::routing::get;
use axum::{Json, Router};
use serde::Deserialize;
use tower_nav::{NavigationError, NavigationRequest};
use tower_nav_middleware::auth::signed_in;

use super::Backend;
use super::failure::Failure;
use super::model::Session;
use crate::model::{Book, Review, User};

type Answer<T> = Result<Json<T>, Failure>;

pub(super) fn router(backend: Backend) -> Router {
    Router::new()
        .route("/session", get(session))
        .route("/books", get(books))
        .route("/books/{id}", get(book))
        .route("/books/{id}/reviews", get(reviews))
        .fallback(async || Failure(NavigationError::not_found()))
        .with_state(backend)
}

pub(super) async fn account(nav: NavigationRequest) -> Answer<User> {
    Ok(Json(signed_in(&nav)?))
}

async fn session(State(backend): State<Backend>, headers: HeaderMap) -> Answer<Session> {
    Ok(Json(backend.session_of(&headers).await?))
}

#[derive(Deserialize)]
struct Search {
    #[serde(default)]
    q: String,
}

async fn books(State(backend): State<Backend>, Query(search): Query<Search>) -> Answer<Vec<Book>> {
    Ok(Json(backend.books(&search.q).await?))
}

async fn book(State(backend): State<Backend>, Path(id): Path<u32>) -> Answer<Book> {
    Ok(Json(backend.book(id).await?))
}

async fn reviews(State(backend): State<Backend>, Path(id): Path<u32>) -> Answer<Vec<Review>> {
    Ok(Json(backend.reviews(id).await?))
}
