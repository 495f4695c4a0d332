//! URLs are read as the URL Standard reads them.

use http::Uri;
use tower_nav::{Location, UrlError};

use crate::support::assert_reads;

#[track_caller]
fn assert_resolves(cases: &[(&str, &str)]) {
    let from = Location::parse("/a/b/c?q#f").unwrap();
    for &(reference, expected) in cases {
        assert_eq!(
            from.join(reference).unwrap().as_str(),
            expected,
            "{reference:?}"
        );
    }
}

#[test]
fn relative_references_resolve_against_the_page() {
    assert_resolves(&[
        ("d", "/a/b/d"),
        ("/d", "/d"),
        ("", "/a/b/c?q"),
        ("?", "/a/b/c?"),
        ("?r", "/a/b/c?r"),
        ("#g", "/a/b/c?q#g"),
        ("./x:y", "/a/b/x:y"),
        ("1:2", "/a/b/1:2"),
    ]);
}

#[test]
fn dot_segments_are_resolved_however_they_are_escaped() {
    assert_resolves(&[
        (".", "/a/b/"),
        ("..", "/a/"),
        ("../../../../d", "/d"),
        ("%2e%2E/.%2e/d", "/d"),
        ("/x//../y", "/x/y"),
        ("/c:/../y", "/y"),
        ("/.../..x/%252e", "/.../..x/%252e"),
        ("/x?../y", "/x?../y"),
    ]);
}

#[test]
fn a_backslash_is_a_slash_in_the_path_alone() {
    assert_resolves(&[(r"\x\..\y?\#\", r"/y?\#\")]);
}

#[test]
fn stray_whitespace_is_dropped() {
    assert_resolves(&[(" \0/x\t\r\ny z \n", "/xy%20z"), ("/x/.\n./y", "/y")]);
}

#[test]
fn each_part_escapes_its_own_set() {
    assert_resolves(&[(
        "/ä'`{^?ä'`{^#ä'`{^",
        "/%C3%A4'%60%7B%5E?%C3%A4%27`{^#%C3%A4'%60{^",
    )]);
}

#[test]
fn escapes_and_stray_percent_signs_stay_as_written() {
    assert_resolves(&[("/%c3%a4/%41/100%/%zz", "/%c3%a4/%41/100%/%zz")]);
}

#[test]
fn a_scheme_or_a_host_is_external() {
    for reference in [
        "//other.example",
        "/\\other.example",
        "\\\\other.example",
        " \t//other.example",
        "/\n/other.example",
        "///other.example",
        "https://other.example",
        "https:other.example",
        "HTTP:/other.example",
        "java\nscript:alert(1)",
        "mailto:a@other.example",
    ] {
        assert_eq!(
            Location::parse(reference),
            Err(UrlError::External),
            "{reference:?}"
        );
    }
}

#[test]
fn a_path_that_starts_with_two_slashes_is_never_written_as_a_host() {
    for reference in [
        "/.//other.example",
        "/a/..//other.example",
        "/%2e/\\other.example",
    ] {
        let location = Location::parse(reference).unwrap();
        assert_eq!(location.path(), "//other.example");
        assert_eq!(location.to_string(), "/.//other.example");
    }
}

#[test]
fn a_request_target_is_always_a_path() {
    for (target, expected) in [
        ("/a?b", "/a?b"),
        ("//a/b", "/.//a/b"),
        ("/a/%2e%2e/b?it's", "/b?it%27s"),
        ("http://site.example", "/"),
        ("http://site.example?q", "/?q"),
        ("http://site.example/a?q", "/a?q"),
        ("site.example:443", "/"),
        ("*", "/*"),
    ] {
        let location = Location::from_uri(&Uri::from_static(target));
        assert_eq!(location.as_str(), expected);
        assert_eq!(location, Location::parse(expected).unwrap());
    }
}

#[test]
fn a_normal_request_target_is_shared_not_copied() {
    let uri = Uri::from_static("/a.b/%C3%A4?c=d");
    assert!(std::ptr::eq(Location::from_uri(&uri).path(), uri.path()));
}

#[test]
fn an_empty_query_or_fragment_is_not_an_absent_one() {
    for (url, query, fragment) in [
        ("/a", None, None),
        ("/a?", Some(""), None),
        ("/a#", None, Some("")),
        ("/a#b?c", None, Some("b?c")),
        ("/a?b?c#d#e", Some("b?c"), Some("d#e")),
    ] {
        let location = Location::parse(url).unwrap();
        assert_eq!(
            (location.path(), location.query(), location.fragment()),
            ("/a", query, fragment)
        );
        assert_eq!(
            location.without_fragment().as_str(),
            url.split('#').next().unwrap()
        );
    }
}

#[test]
fn an_added_query_pair_is_escaped_and_goes_before_the_fragment() {
    let location = Location::parse("/a?b=1#top")
        .unwrap()
        .with_query_pair("c d", "&=#+'");
    assert_eq!(location.as_str(), "/a?b=1&c+d=%26%3D%23%2B%27#top");
}

#[test]
fn routes_see_the_resolved_path() {
    assert_reads(&[("/books/:id", "/files/..\\books/./7?x#y", &[("id", "7")])]);
}
