//! The ways in which a step, or a route table, can fail.

use std::error::Error;
use std::sync::Arc;

mod build;
#[cfg(feature = "server")]
mod cross_site;
mod ending;
mod invalid;
mod navigation;
pub(crate) mod panic;
mod redirect;
mod target;

pub use build::{BuildError, Fault};
#[cfg(feature = "server")]
pub(crate) use cross_site::CrossSite;
pub use ending::Ending;
pub use invalid::Invalid;
pub use navigation::NavigationError;
pub use redirect::{Cancel, Redirect};
pub use target::Target;

/// An error that is given more than once. [`find`] sees through it.
pub(crate) type SharedError = Arc<dyn Error + Send + Sync>;

/// Finds the outermost `T` among an error and its causes.
pub(crate) fn find<'a, T: Error + 'static>(error: &'a (dyn Error + 'static)) -> Option<&'a T> {
    std::iter::successors(Some(error), |&error| cause_of(error)).find_map(<dyn Error>::downcast_ref)
}

/// Like `source`, but also opens the standard wrappers whose `source` skips what they hold.
fn cause_of<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Error + 'static)> {
    if let Some(shared) = error.downcast_ref::<SharedError>() {
        Some(&**shared)
    } else if let Some(shared) = error.downcast_ref::<Arc<NavigationError>>() {
        Some(&**shared)
    } else if let Some(boxed) = error.downcast_ref::<Box<NavigationError>>() {
        Some(&**boxed)
    } else if let Some(io) = error.downcast_ref::<std::io::Error>() {
        io.get_ref().map(|inner| inner as _)
    } else {
        error.source()
    }
}
