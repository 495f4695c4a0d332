//! How a navigation ends when no route matches.

use tower::BoxError;

use crate::error::{self, Ending, NavigationError, Redirect};
use crate::request::NavigationRequest;
use crate::table::Verdict;

/// The error with which the plan for a miss ends.
pub(super) fn error(nav: &NavigationRequest) -> BoxError {
    match verdict(nav) {
        Some(verdict) => verdict.to_error(nav.address()),
        None => NavigationError::not_found().into(),
    }
}

/// A URL with the wrong final slash passes the root's steps as a miss, so a guard there has not seen
/// the route that is meant. In place of its refusal the URL is corrected, and it is asked again.
pub(super) fn correct_slash_first(nav: &NavigationRequest, refusal: BoxError) -> BoxError {
    if !matches!(verdict(nav), Some(Verdict::Slash)) {
        return refusal;
    }
    let is_of_guard = match error::find::<Redirect>(&*refusal) {
        Some(redirect) => !redirect.is_external(),
        None => {
            matches!(Ending::of(&*refusal), Ending::Failed(it) if matches!(it.as_u16(), 401 | 403))
        }
    };
    if is_of_guard { error(nav) } else { refusal }
}

fn verdict(nav: &NavigationRequest) -> Option<&Verdict> {
    nav.matched()?.found.verdict.as_deref()
}
