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
    /// Grows with each edit. As part of every cache key, it keeps all instances and all browsers
    /// from showing an old title, without their having to tell each other.
    pub(crate) revision: u32,
}
