use tower_nav::NavigationRequest;
use tower_nav::http::{HeaderName, HeaderValue};

/// Tells the browser to forget the site's pages, so that Back shows nothing personal. Call it in the action
/// that signs a visitor out, beside ending their session.
///
/// It sends `Clear-Site-Data: "cache"`, which browsers obey over HTTPS and on localhost. Elsewhere, or in
/// a browser that ignores it, only [`forbid_storing`](tower_nav::ResponseHead::forbid_storing) on each
/// personal page helps.
pub fn forget_pages(nav: &NavigationRequest) {
    let name = HeaderName::from_static("clear-site-data");
    nav.append_header(name, HeaderValue::from_static(r#""cache""#));
}
