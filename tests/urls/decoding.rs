//! Split first, decode once.

use http::StatusCode;
use tower_nav::{NavigationRequest, Page, Router, Scope};

use crate::support::{Answer, assert_misses, assert_reads, echo, matched, router, visit};

#[test]
fn literal_text_matches_however_it_is_escaped() {
    for pattern in ["/bär/:x", "/b%C3%A4r/:x", "/%62%c3%a4r/:x"] {
        for url in ["/bär/1", "/b%C3%A4r/1", "/b%c3%a4r/1", "/%62ä%72/%31"] {
            assert_reads(&[(pattern, url, &[("x", "1")])]);
        }
    }
    assert_reads(&[
        ("/100%", "/100%25", &[]),
        ("/100%", "/100%", &[]),
        ("/@:x", "/%40a", &[("x", "a")]),
    ]);
}

#[test]
fn an_escaped_slash_never_separates_segments() {
    assert_reads(&[
        ("/:x", "/a%2Fb", &[("x", "a/b")]),
        ("/a%2Fb", "/a%2fb", &[]),
    ]);
    assert_misses(&[
        ("/a/b", "/a%2Fb"),
        ("/:x/:y", "/a%2fb"),
        ("/*x/b", "/a%2Fb"),
        ("/a%2Fb", "/a/b"),
    ]);
}

#[test]
fn a_value_is_decoded_once() {
    assert_reads(&[
        ("/:x", "/%252F", &[("x", "%2F")]),
        ("/:x", "/%%32F", &[("x", "%2F")]),
        ("/*x", "/%252e%252e/a", &[("x", "%2e%2e/a")]),
    ]);
    assert_misses(&[("/a", "/%2561"), ("/%20", "/%%320")]);
}

#[test]
fn a_stray_percent_sign_is_itself() {
    assert_reads(&[("/:x/:y", "/100%/%4", &[("x", "100%"), ("y", "%4")])]);
}

#[test]
fn a_param_never_splits_an_escape_or_a_character() {
    assert_reads(&[
        ("/:a:b", "/x€", &[("a", "x"), ("b", "€")]),
        ("/{a}2{b}", "/x2y%20z", &[("a", "x"), ("b", "y z")]),
    ]);
    assert_misses(&[("/{a}0", "/x%20"), ("/{*a}4", "/ä"), ("/:a:b", "/ä")]);
}

#[test]
fn a_splat_offers_its_segments_one_by_one() {
    for (url, expected) in [
        ("/files/a%2Fb/c%20d", &["a/b", "c d"][..]),
        ("/files/a//b/", &["a", "", "b", ""]),
        ("/files/", &[]),
        ("/files", &[]),
    ] {
        let nav = NavigationRequest::matching("/files(/*path)", url).unwrap();
        assert_eq!(nav.params().segments("path").collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_plus_is_a_space_in_a_query_and_a_plus_in_a_path() {
    let nav = NavigationRequest::matching("/:x", "/a+b?q=a+b%2Bc").unwrap();
    assert_eq!(nav.params().get("x"), Some("a+b"));
    assert_eq!(nav.query::<String>("q").unwrap().as_deref(), Some("a b+c"));
}

#[test]
fn a_param_that_is_not_utf8_is_a_400_that_names_it() {
    for pattern in ["/:name", "/*name", "/:name.:ext"] {
        for url in ["/%FF.a", "/%c3.a", "/%80.a", "/%C0%AF.a", "/%ED%A0%80.a"] {
            let answer = visit(&router(&[pattern]), url);
            assert!(
                matches!(&answer, Answer::Refused(400, message) if message.contains("\"name\"")),
                "{pattern} on {url} gave {answer:?}"
            );
        }
    }
}

#[test]
fn a_miss_that_is_not_utf8_is_still_a_miss() {
    let scope = Scope::new().route("/a", echo());
    let router = Router::builder().nest("/users/:id", scope).build().unwrap();
    assert_eq!(visit(&router, "/%FF"), Answer::Miss);
    assert_eq!(visit(&router, "/users/7/%FF"), Answer::Miss);
}

#[test]
fn a_miss_in_a_scope_has_the_params_of_its_prefix_alone() {
    let scope = Scope::new().error_view(StatusCode::NOT_FOUND, |nav: NavigationRequest, _| {
        Page::new(matched("none", &nav.params().iter().collect::<Vec<_>>()))
    });
    let router = Router::builder().nest("/users/:id", scope).build().unwrap();
    assert_eq!(
        visit(&router, "/users/a%20b/c"),
        matched("none", &[("id", "a b")])
    );
}

#[test]
fn a_query_that_is_not_utf8_reads_as_replacement_characters() {
    let nav = NavigationRequest::parse("/?q=%FF").unwrap();
    assert_eq!(
        nav.query::<String>("q").unwrap().as_deref(),
        Some("\u{fffd}")
    );
}

#[test]
fn a_param_with_nothing_to_decode_is_borrowed_from_the_url() {
    let nav = NavigationRequest::matching("/:a/:b", "/x%20y/z").unwrap();
    assert!(std::ptr::eq(
        nav.params().get("b").unwrap(),
        &nav.location().path()[7..]
    ));
}
