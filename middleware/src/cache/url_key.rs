//! The keys of a public cache: one for each URL, however it is spelled.

use tower_nav::NavigationRequest;

/// A request's path has one spelling. In its query, escapes are put in upper case.
pub(super) fn of(nav: &NavigationRequest) -> String {
    // Copied, since a location can share the buffer that its whole request was read into.
    let mut key = nav.location().without_fragment().as_str().to_owned();
    for start in nav.location().path().len()..key.len() {
        if let Some(escape) = key.get_mut(start..start + 3)
            && let [b'%', high, low] = escape.as_bytes()
            && high.is_ascii_hexdigit()
            && low.is_ascii_hexdigit()
        {
            escape.make_ascii_uppercase();
        }
    }
    key
}

/// The key for a URL that an app has written.
pub(super) fn respell(url: String) -> String {
    NavigationRequest::parse(&url).map_or(url, |nav| of(&nav))
}
