//! The page as one would write it by hand for speed: one guard, one handler, one template.

use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use axum::{Extension, Form, Router};
use http::StatusCode;
use http::header::CACHE_CONTROL;
use maud::{DOCTYPE, PreEscaped, html};
use serde::Serialize;
use tokio::time::timeout;

use super::LIMIT;
use super::data::{self, Book, BookForm, Data, Shop, User};

pub fn app(data: impl Data) -> Router {
    Router::new()
        .route(
            "/books",
            get(move |Extension(user)| page(data, user)).post(save),
        )
        .layer(from_fn(guard))
        .with_state(())
}

pub async fn guard(mut request: Request, next: Next) -> Response {
    let Some(user) = data::user(request.headers()) else {
        return Redirect::to("/login").into_response();
    };
    request.extensions_mut().insert(user);
    ([(CACHE_CONTROL, "private")], next.run(request).await).into_response()
}

#[derive(Serialize)]
struct Fetched {
    shop: Shop,
    genres: Vec<String>,
    books: Vec<Book>,
}

async fn page(data: impl Data, user: User) -> Result<Html<String>, StatusCode> {
    let (Ok(shop), Ok(genres), Ok(books)) = tokio::join!(
        timeout(LIMIT, data.clone().shop()),
        timeout(LIMIT, data.clone().genres()),
        timeout(LIMIT, data.books()),
    ) else {
        return Err(StatusCode::GATEWAY_TIMEOUT);
    };
    let data = Fetched {
        shop,
        genres,
        books,
    };
    let json = serde_json::to_string(&data).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    let page = html! {
        (DOCTYPE)
        html {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Books" }
                // The least escaping that is safe.
                script type="application/json" { (PreEscaped(json.replace('<', "\\u003c"))) }
            }
            body {
                header {
                    b { (data.shop.name) }
                    @for item in &data.shop.menu { a href={ "/" (item) } { (item) } }
                    i { (user.name) }
                }
                main {
                    aside { ul { @for genre in &data.genres { li { (genre) } } } }
                    section {
                        table {
                            @for book in &data.books {
                                tr {
                                    td { a href={ "/books/" (book.id) } { (book.title) } }
                                    td { (book.author) }
                                    td { (book.cents) }
                                }
                            }
                        }
                    }
                }
            }
        }
    };
    Ok(Html(page.into_string()))
}

async fn save(Form(form): Form<BookForm>) -> Result<Redirect, StatusCode> {
    match data::is_valid(&form) {
        true => Ok(Redirect::to("/books")),
        false => Err(StatusCode::UNPROCESSABLE_ENTITY),
    }
}
