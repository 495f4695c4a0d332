//! Checks [`Location`] against the `url` crate.

use http::Uri;
use tower_nav::{Location, UrlError};
use url::{Position, Url};

/// Two sites with nothing in common. A reference is internal if it stays on both.
const SITES: [&str; 2] = ["https://one.example", "http://two.example"];

fn on_site(site: &str, location: &Location) -> Url {
    Url::parse(site).unwrap().join(location.as_str()).unwrap()
}

/// Resolves `reference` from `from`, and panics unless the `url` crate agrees.
pub(crate) fn check_join(from: &Location, reference: &str) -> Option<Location> {
    let [expected, elsewhere] = SITES.map(|site| {
        let url = on_site(site, from).join(reference).ok();
        url.filter(|url| &url[..Position::BeforePath] == site)
    });
    let actual = from.join(reference);
    let (Some(expected), Some(_)) = (expected, elsewhere) else {
        assert_eq!(actual, Err(UrlError::External), "{reference:?} from {from}");
        return None;
    };
    let actual = actual.unwrap_or_else(|error| panic!("{reference:?} from {from}: {error}"));
    if !keeps_drive_letter(&expected, &actual) {
        assert_same(&actual, &expected, &format!("{reference:?} from {from}"));
    }

    // Its text is a link to itself from anywhere.
    assert_same(&actual, &on_site(SITES[0], &actual), "as a link");
    assert_eq!(from.join(actual.as_str()).as_ref(), Ok(&actual));
    assert!(actual.as_str().bytes().all(|byte| byte.is_ascii_graphic()));
    Some(actual)
}

/// Reads `/{target}` as a request target, and panics unless the `url` crate agrees.
pub(crate) fn check_target(target: &str) {
    if let Ok(uri) = format!("/{target}").parse::<Uri>() {
        let expected = Url::parse(&format!("{}{uri}", SITES[0])).unwrap();
        let actual = Location::from_uri(&uri);
        if !keeps_drive_letter(&expected, &actual) {
            assert_same(&actual, &expected, &format!("the target {uri}"));
        }
    }
}

/// The `url` crate never lets `..` remove a segment like `c:`. The standard, and browsers, make that
/// exception for `file:` URLs alone.
fn keeps_drive_letter(expected: &Url, actual: &Location) -> bool {
    let count = |path: &str| {
        let segments = path.split('/').map(str::as_bytes);
        segments
            .filter(|it| matches!(it, [b'a'..=b'z' | b'A'..=b'Z', b':' | b'|']))
            .count()
    };
    count(expected.path()) > count(actual.path())
}

fn assert_same(actual: &Location, expected: &Url, case: &str) {
    assert_eq!(
        (actual.path(), actual.query(), actual.fragment()),
        (expected.path(), expected.query(), expected.fragment()),
        "{case}"
    );
    assert!(actual.query_pairs().eq(expected.query_pairs()), "{case}");
}
