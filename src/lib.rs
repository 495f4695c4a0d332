//! Navigation routing on tower.

mod location;
mod pattern;

pub use self::location::{Location, UrlError, ValueError};
pub use self::pattern::{Params, UrlForError};
