//! Keeping Back from showing a personal page after its visitor has signed out.

use tower_nav::http::header::CACHE_CONTROL;
use tower_nav::http::{HeaderName, HeaderValue};
use tower_nav::{BoxError, NavigationRequest};

use super::session::Loaded;

/// A filter that sends `Cache-Control: private, no-store` to a visitor who is signed in, so that Back asks the
/// server again. Add it after the [`SessionLayer`](super::SessionLayer), and see [`forget_pages`].
///
/// # Errors
///
/// A 500 if no session layer has run.
pub async fn forbid_storing_if_signed_in(nav: NavigationRequest) -> Result<(), BoxError> {
    if Loaded::of(&nav)?.is_signed_in() {
        nav.on_response(|response| {
            response.forbid_storing();
            let rule = HeaderValue::from_static("private, no-store");
            response.headers_mut().insert(CACHE_CONTROL, rule);
        });
    }
    Ok(())
}

/// Tells the browser to forget the site's pages. Call it in the action that signs a visitor out, and clear
/// the session's cookie there: Chromium keeps even a `no-store` page for Back until a cookie changes.
///
/// It covers a page that was loaded before signing in, and made personal by a script. It does not cover the
/// page that the form was sent from, which needs [`forbid_storing_if_signed_in`].
///
/// It sends `Clear-Site-Data: "cache"`, which browsers obey only over HTTPS and on localhost.
pub fn forget_pages(nav: &NavigationRequest) {
    let name = HeaderName::from_static("clear-site-data");
    nav.append_header(name, HeaderValue::from_static(r#""cache""#));
}
