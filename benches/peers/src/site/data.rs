//! What the page shows.

use http::HeaderMap;
use http::header::COOKIE;
use serde::{Deserialize, Serialize};

#[derive(Clone)]
pub struct User {
    pub name: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Shop {
    pub name: String,
    pub menu: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Book {
    pub id: u32,
    pub title: String,
    pub author: String,
    pub cents: u32,
}

#[derive(Deserialize)]
pub struct BookForm {
    title: String,
    author: String,
    year: u16,
    cents: u32,
    summary: String,
}

pub const FORM: &str = "title=Sense+%26+Sensibility&author=Jane+Austen&year=1811&cents=899&summary=Two+sisters%2C+two+ways.";

pub fn user(headers: &HeaderMap) -> Option<User> {
    let name = headers.get(COOKIE)?.to_str().ok()?.strip_prefix("user=")?;
    Some(User { name: name.into() })
}

/// The page's three fetches.
pub trait Data: Clone + Send + Sync + 'static {
    fn shop(self) -> impl Future<Output = Shop> + Send;
    fn genres(self) -> impl Future<Output = Vec<String>> + Send;
    fn books(self) -> impl Future<Output = Vec<Book>> + Send;
}

/// Each fetch makes its result afresh, as a database would, but does not wait.
#[derive(Clone, Copy)]
pub struct InMemory {
    pub rows: usize,
}

impl Data for InMemory {
    async fn shop(self) -> Shop {
        Shop {
            name: "The shop".into(),
            menu: ["books", "authors", "account"].map(Into::into).into(),
        }
    }

    async fn genres(self) -> Vec<String> {
        ["novels", "poetry", "history", "science", "travel"]
            .map(Into::into)
            .into()
    }

    async fn books(self) -> Vec<Book> {
        let book = |id| Book {
            id,
            title: "Sense & Sensibility".into(),
            author: "Jane Austen".into(),
            cents: 899,
        };
        (0..self.rows as u32).map(book).collect()
    }
}

pub fn is_valid(form: &BookForm) -> bool {
    let texts = [&form.title, &form.author, &form.summary];
    texts.iter().all(|it| !it.is_empty()) && form.year > 1450 && form.cents > 0
}
