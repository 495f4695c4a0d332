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
    /// The samples that a new shop begins with have none.
    pub(crate) author: Option<String>,
}

impl Review {
    /// In characters.
    pub(crate) const MAX_TEXT: usize = 5000;
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct User {
    pub(crate) name: String,
    pub(crate) role: String,
}

impl User {
    pub(crate) const ADMIN: &str = "admin";

    pub(crate) fn is_admin(&self) -> bool {
        self.role == Self::ADMIN
    }
}

/// The body of an error from the API.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Refusal {
    pub(crate) error: String,
}
