//! The `Api` of the server half, which goes straight to the database.

use axum::http::HeaderMap;
use axum_extra::extract::cookie::Key;
use tower_nav::{BoxError, NavigationRequest};
use tower_nav_middleware::analytics::Event;
use tower_nav_middleware::auth::visitor;

use super::db::Db;
use super::model::Session;
use super::{analytics, cookie};
use crate::model::{Book, Review, User};

#[derive(Clone)]
pub(crate) struct Backend {
    pub(super) db: Db,
    pub(super) key: Key,
}

/// What steps call. The browser's `Remote` has the same methods.
impl Backend {
    pub(crate) async fn visitor(&self, nav: &NavigationRequest) -> Result<Option<User>, BoxError> {
        visitor(nav)
    }

    pub(crate) async fn books(&self, search: &str) -> Result<Vec<Book>, BoxError> {
        self.db.books(search).await
    }

    pub(crate) async fn book(&self, id: u32) -> Result<Book, BoxError> {
        self.db.book(id).await
    }

    pub(crate) async fn reviews(&self, book: u32) -> Result<Vec<Review>, BoxError> {
        self.db.reviews(book).await
    }

    pub(crate) fn record(&self, events: Vec<Event>) -> Result<(), BoxError> {
        analytics::log(
            "server",
            events
                .iter()
                .filter(|event| event.is_page_view())
                .map(Event::url),
        );
        Ok(())
    }
}

impl Backend {
    pub(super) async fn session(&self, nav: &NavigationRequest) -> Result<Session, BoxError> {
        self.session_of(&nav.http().ok_or("not an HTTP request")?.headers)
            .await
    }

    pub(super) async fn session_of(&self, headers: &HeaderMap) -> Result<Session, BoxError> {
        let user = match cookie::signed_in(&self.key, headers) {
            Some(name) => self.db.user(name).await?,
            None => None,
        };
        Ok(Session {
            user,
            revision: self.db.revision().await?,
        })
    }
}
