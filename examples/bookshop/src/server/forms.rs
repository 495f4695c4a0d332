//! What the pages' forms post to. Each answers with a redirect, so a reload never posts twice.

use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::header::SET_COOKIE;
use axum::http::request::Parts;
use axum::http::{Method, Request};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::post;
use axum::{Extension, Form, Router};
use serde::Deserialize;
use tower::ServiceExt;
use tower::limit::GlobalConcurrencyLimitLayer;
use tower_nav::server::HttpService;
use tower_nav::{BoxError, Location, NavigationError, StatusCode};
use tower_nav_middleware::flash::Flash;

use super::failure::Failure;
use super::{Backend, cookie};
use crate::model::{Book, BookChange};

pub(super) fn router(backend: Backend, pages: HttpService) -> Router {
    // Checking a password takes 19 MiB, by design.
    let login = post(login).layer(GlobalConcurrencyLimitLayer::new(4));
    let save = post(save).layer(Extension(pages.clone()));
    Router::new()
        // The page with a form has the same path as what the form posts to.
        .route("/login", login.get_service(pages.clone()))
        .route("/admin/books/{id}/edit", save.get_service(pages))
        .route("/logout", post(logout))
        .with_state(backend)
}

#[derive(Deserialize)]
struct Login {
    user: String,
    password: String,
    #[serde(default)]
    next: String,
}

async fn login(
    State(backend): State<Backend>,
    Form(form): Form<Login>,
) -> Result<Response, Failure> {
    // Anyone can put anything in `next`, but a `Location` cannot lead off the site.
    let next = Location::parse(&form.next)
        .ok()
        .filter(|_| !form.next.is_empty());
    let next = next.as_ref().map_or("/account", Location::as_str);

    if backend
        .db
        .is_password(form.user.clone(), form.password)
        .await?
    {
        return Ok((
            cookie::sign_in(&backend.key, &form.user),
            Redirect::to(next),
        )
            .into_response());
    }
    let again = Location::parse("/login?failed=true").map_err(BoxError::from)?;
    Ok(Redirect::to(again.with_query_pair("next", next).as_str()).into_response())
}

async fn logout() -> impl IntoResponse {
    (
        cookie::sign_out(),
        redirect("/", &Flash::info("You are signed out.")),
    )
}

async fn save(
    State(backend): State<Backend>,
    Extension(pages): Extension<HttpService>,
    Path(id): Path<u32>,
    mut request: Parts,
    Form(change): Form<BookChange>,
) -> Response {
    let saved = async {
        let editor = backend.admin(&request.headers).await?;
        backend.db.save(id, change, editor).await
    };
    match saved.await.map_err(NavigationError::from) {
        Ok(book) => redirect(&Book::url(id), &Flash::success(book.saved_message())),
        Err(error) => match error.status() {
            // The form's own page refuses for the same reasons, with the login or an error view.
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN | StatusCode::NOT_FOUND => {
                request.method = Method::GET;
                pages
                    .oneshot(Request::from_parts(request, Body::empty()))
                    .await
                    .into_response()
            }
            status => {
                if status.is_server_error() {
                    tracing::error!(%error, "a save failed");
                }
                redirect(
                    &Book::edit_url(id),
                    &Flash::error(format!("Not saved: {}", error.message())),
                )
            }
        },
    }
}

fn redirect(url: &str, message: &Flash) -> Response {
    ([(SET_COOKIE, message.to_set_cookie())], Redirect::to(url)).into_response()
}
