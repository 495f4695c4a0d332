use tower_nav::http::header::{ACCEPT, WWW_AUTHENTICATE};
use tower_nav::http::{HeaderValue, Method};
use tower_nav::{NavigationError, NavigationRequest, RouteInfo, StatusCode};

/// Metadata for a route or a scope whose callers have no use for a login page. Every guard on the way
/// there answers an anonymous one with a 401, and this as its `WWW-Authenticate`.
///
/// A mounted service needs none, since for it guards redirect only a `GET` that accepts `text/html`.
///
/// ```
/// # use tower_nav::{Html, Scope, http::HeaderValue};
/// use tower_nav_middleware::auth::{Challenge, require_login};
///
/// let api = Scope::<Html>::new()
///     .metadata(Challenge::new(HeaderValue::from_static("Bearer")))
///     .before(require_login);
/// ```
#[derive(Clone, Debug)]
pub struct Challenge(HeaderValue);

impl Challenge {
    /// With this value of `WWW-Authenticate`.
    pub fn new(challenge: HeaderValue) -> Self {
        Self(challenge)
    }

    /// The answer to an anonymous visitor, unless they are to go to the login page.
    pub(super) fn refusal(nav: &NavigationRequest) -> Option<NavigationError> {
        let is_for_program = nav.route().is_some_and(RouteInfo::is_service) && !is_for_person(nav);
        let Self(challenge) = nav
            .metadata()
            .or_else(|| is_for_program.then(Self::default))?;
        Some(
            NavigationError::new(StatusCode::UNAUTHORIZED).with_header(WWW_AUTHENTICATE, challenge),
        )
    }
}

/// `Session`. A 401 must name a scheme, and a browser opens no dialog for one that it does not know.
impl Default for Challenge {
    fn default() -> Self {
        Self(HeaderValue::from_static("Session"))
    }
}

fn is_for_person(nav: &NavigationRequest) -> bool {
    nav.http().is_none_or(|http| {
        let accepted = http.headers.get(ACCEPT).and_then(|it| it.to_str().ok());
        http.method == Method::GET && accepted.is_some_and(|it| it.contains("text/html"))
    })
}
