//! The ways in which a step, or a route table, can fail.

use std::error::Error;
use std::sync::Arc;

use tower::BoxError;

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
pub use invalid::{Invalid, ShowAgain};
pub use navigation::NavigationError;
pub use redirect::{Cancel, Redirect};
pub use target::Target;

/// An error that is given more than once. [`find`] sees through it.
pub(crate) type SharedError = Arc<dyn Error + Send + Sync>;

/// Finds the outermost `T` among an error and its causes.
pub(crate) fn find<'a, T: Error + 'static>(error: &'a (dyn Error + 'static)) -> Option<&'a T> {
    std::iter::successors(Some(error), |&error| cause_of(error)).find_map(<dyn Error>::downcast_ref)
}

/// An error that ends a navigation as this one does. Of a foreign type, only the text is kept.
pub(crate) fn copy(error: &BoxError) -> BoxError {
    if let Some(redirect) = find::<Redirect>(&**error) {
        return redirect.clone().into();
    }
    match (Invalid::find(&**error), find::<NavigationError>(&**error)) {
        _ if find::<Cancel>(&**error).is_some() => Cancel.into(),
        (Some(invalid), _) => invalid.clone().into(),
        (_, Some(own)) => own.public().with_source(error.to_string()).into(),
        _ => error.to_string().into(),
    }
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
