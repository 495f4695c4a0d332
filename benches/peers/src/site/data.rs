//! What the page shows. Each fetch makes its result afresh, as a database would, but does not wait.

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
    pub id: usize,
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

pub async fn shop() -> Shop {
    Shop {
        name: "The shop".into(),
        menu: ["books", "authors", "account"].map(Into::into).into(),
    }
}

pub async fn genres() -> Vec<String> {
    ["novels", "poetry", "history", "science", "travel"]
        .map(Into::into)
        .into()
}

pub async fn books(rows: usize) -> Vec<Book> {
    let book = |id| Book {
        id,
        title: "Sense & Sensibility".into(),
        author: "Jane Austen".into(),
        cents: 899,
    };
    (0..rows).map(book).collect()
}

pub fn is_valid(form: &BookForm) -> bool {
    let texts = [&form.title, &form.author, &form.summary];
    texts.iter().all(|it| !it.is_empty()) && form.year > 1450 && form.cents > 0
}
