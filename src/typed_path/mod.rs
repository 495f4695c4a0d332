//! Structs that stand for patterns.
#![allow(missing_docs, reason = "what only the macro calls is hidden")]

use crate::error::{NavigationError, Target};
use crate::request::NavigationRequest;

mod check;
mod field;
mod link;
mod macros;

/// A struct that stands for a pattern. [`path!`](crate::path) declares one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a typed path",
    note = "declare one with `path!(BookPath = \"/books/:id\" {{ id: u32 }})`"
)]
pub trait TypedPath: Into<Target> {
    /// The whole pattern, with the prefixes of its scopes and without the base path.
    const PATTERN: &'static str;

    /// Reads the fields from a request. [`path_as`](NavigationRequest::path_as) calls this.
    ///
    /// # Errors
    ///
    /// As for `path_as`.
    fn from_request(nav: &NavigationRequest) -> Result<Self, NavigationError>;
}

impl NavigationRequest {
    /// Reads the params and the query into a [typed path](crate::path): the route's own, or one
    /// for the prefix of a scope around it.
    ///
    /// # Errors
    ///
    /// A 400 that names the value that is missing or does not parse, and a 500 if the route lacks
    /// one of the params.
    pub fn path_as<P: TypedPath>(&self) -> Result<P, NavigationError> {
        P::from_request(self)
    }
}

/// What the macro's output calls. It is no part of the API.
#[doc(hidden)]
pub mod for_macro {
    pub use super::check::{Message, check, unraw};
    pub use super::field::{Arity, Field, Many, One, Optional};
    pub use super::link::Link;
    pub use crate::pattern::Template;
}
