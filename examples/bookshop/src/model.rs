//! The shop's data, as both halves see it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Book {
    pub(crate) id: u32,
    pub(crate) title: String,
    pub(crate) author: String,
    pub(crate) year: u16,
    pub(crate) genre: String,
    pub(crate) cents: u32,
    pub(crate) description: String,
}

impl Book {
    /// In characters.
    pub(crate) const MAX_TITLE: usize = 200;

    pub(crate) fn url(id: u32) -> String {
        format!("/books/{id}")
    }

    pub(crate) fn edit_url(id: u32) -> String {
        format!("/admin/books/{id}/edit")
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Review {
    pub(crate) stars: u8,
    pub(crate) text: String,
    /// The samples that a new shop begins with have none.
    pub(crate) author: Option<String>,
}

impl Review {
    /// In characters.
    pub(crate) const MAX_TEXT: usize = 5000;
}

/// A change that was made to a book. If the titles are the same, it was to the year.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Edit {
    pub(crate) book: u32,
    pub(crate) editor: String,
    pub(crate) old_title: String,
    pub(crate) new_title: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct User {
    pub(crate) name: String,
    pub(crate) role: String,
}

impl User {
    pub(crate) const ADMIN: &str = "admin";
    pub(crate) const READER: &str = "reader";

    pub(crate) fn is_admin(&self) -> bool {
        self.role == Self::ADMIN
    }
}

/// What every navigation asks for first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Session {
    pub(crate) user: Option<User>,
    pub(crate) revision: Revision,
}

/// A number that grows with every edit and every review.
///
/// As part of every cache key it keeps all instances and all browsers from showing an old page,
/// without their having to tell each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Revision(pub(crate) u32);

/// The body of an error from the API.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Refusal {
    pub(crate) error: String,
}
