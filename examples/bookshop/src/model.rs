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
    pub(crate) fn url(id: u32) -> String {
        format!("/books/{id}")
    }

    pub(crate) fn edit_url(id: u32) -> String {
        format!("/admin/books/{id}/edit")
    }

    pub(crate) fn saved_message(&self) -> String {
        format!("Saved “{}”.", self.title)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Review {
    pub(crate) stars: u8,
    pub(crate) text: String,
}

/// A change that was made to a book's title.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Edit {
    pub(crate) book: u32,
    pub(crate) editor: String,
    pub(crate) old_title: String,
    pub(crate) new_title: String,
}

/// What the edit form sends.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BookChange {
    pub(crate) title: String,
}

impl BookChange {
    /// In characters.
    pub(crate) const MAX_TITLE: usize = 200;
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

/// How many edits the catalogue has had.
///
/// As part of every cache key it keeps all instances and all browsers from showing an old title,
/// without their having to tell each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Revision(pub(crate) u32);

/// The body of an error from the API.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Refusal {
    pub(crate) error: String,
}
