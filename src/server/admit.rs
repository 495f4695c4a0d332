//! Turning a request away before any step runs.

use http::{HeaderValue, Method, StatusCode};
use tower::BoxError;

use super::spelling;
use crate::error::NavigationError;
use crate::location::Location;
use crate::request::NavigationRequest;
use crate::table::{Methods, Verdict};

pub(super) fn is_for_page(method: &Method) -> bool {
    method == Method::GET || method == Method::HEAD
}

/// Checks the method, where a form comes from, and how the path is spelled.
pub(super) fn check(nav: &NavigationRequest) -> Result<(), BoxError> {
    match (nav.post(), nav.matched()) {
        _ if nav.http().is_none_or(|http| is_for_page(&http.method)) => spelling::check(nav),
        // Layers around the router may yet make another URL of it.
        (Some(_), None) => spelling::check(nav),
        (Some(post), Some(matched)) if matched.entry().has_action() => match post.is_foreign {
            true => Err(NavigationError::new(StatusCode::FORBIDDEN)
                .with_message("This form was sent from another site.")
                .into()),
            false => spelling::check(nav),
        },
        // A browser repeats the POST after a 308.
        (Some(_), Some(matched))
            if let Some(slash @ Verdict::Slash) = matched.found.verdict.as_deref()
                && methods(nav, &nav.location().with_other_ending()).has_action =>
        {
            Err(slash.to_error(nav.address()))
        }
        _ => Err(NavigationError::new(StatusCode::METHOD_NOT_ALLOWED).into()),
    }
}

/// The `Allow` header of a 405.
pub(super) fn allow(nav: &NavigationRequest) -> HeaderValue {
    let Methods {
        has_page,
        has_action,
    } = methods(nav, nav.location());
    HeaderValue::from_static(match (has_page, has_action) {
        (true, false) => "GET, HEAD",
        (true, true) => "GET, HEAD, POST",
        (false, true) => "POST",
        (false, false) => "",
    })
}

fn methods(nav: &NavigationRequest, location: &Location) -> Methods {
    nav.table()
        .map_or(Methods::PAGE, |it| it.methods_of(location))
}
