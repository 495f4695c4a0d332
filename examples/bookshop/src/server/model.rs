//! The data that only the server has.

use serde::Serialize;
use tower_nav_middleware::auth::Visitor;

use crate::model::{Book, User};

impl Book {
    /// In characters.
    pub(super) const MAX_TITLE: usize = 200;
}

impl User {
    pub(super) const READER: &str = "reader";
}

impl Visitor for User {
    fn has_role(&self, role: &str) -> bool {
        self.role == role
    }
}

/// A change that was made to a book. If the titles are the same, it was to the year.
#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub(crate) book: u32,
    pub(crate) editor: String,
    pub(crate) old_title: String,
    pub(crate) new_title: String,
}

/// What every request asks for first.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Session {
    pub(crate) user: Option<User>,
    pub(crate) revision: Revision,
}

/// A number that grows with every edit and every review.
///
/// As part of every cache key it keeps all instances from showing an old page,
/// without their having to tell each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Revision(pub(crate) u32);
