//! Named routes, and URLs built from them.

use tower_nav::{Router, Scope, UrlForError};

use crate::support::{Pairs, echo, matched, router, url_for, visit};

#[test]
fn routes_are_listed_with_their_names_and_whole_patterns() {
    let admin = Scope::new().route("/users/:id", echo().name("user"));
    let router = Router::builder()
        .route("/", echo())
        .nest("/admin", admin)
        .build()
        .unwrap();
    let routes: Vec<_> = router
        .routes()
        .map(|route| (route.pattern(), route.name()))
        .collect();
    assert_eq!(routes, [("/", None), ("/admin/users/:id", Some("user"))]);
}

#[test]
fn a_built_url_gives_its_params_back() {
    let cases: &[(&str, Pairs<'_>, &str)] = &[
        ("", &[], "/"),
        (
            "bär/:x",
            &[("x", "a/b?c#d %41+\\")],
            "/b%C3%A4r/a%2Fb%3Fc%23d%20%2541+%5C",
        ),
        ("/:x", &[("x", "\t\n")], "/%09%0A"),
        ("/:x", &[("x", "...")], "/..."),
        ("/files/*x", &[("x", "a b/c")], "/files/a%20b/c"),
        ("/files/*x", &[("x", "")], "/files/"),
        ("/*x", &[("x", "/other.example")], "/.//other.example"),
        ("/:name.:ext", &[("name", "a.b"), ("ext", "c")], "/a.b.c"),
        ("/a(/:x(/:y))(/)", &[], "/a"),
        ("/a(/:x(/:y))(/)", &[("x", "1")], "/a/1"),
        ("/a(/x/:x)(/y/:y)", &[("y", "2")], "/a/y/2"),
    ];
    for &(pattern, params, url) in cases {
        let router = router(&[pattern]);
        assert_eq!(url_for(&router, 0, params).unwrap().as_str(), url);
        assert_eq!(visit(&router, url), matched(pattern, params));
    }
}

#[test]
fn building_fails_with_the_reason() {
    let cases: &[(&str, Pairs<'_>, &str)] = &[
        ("/:x", &[], r#"MissingParam { name: "x" }"#),
        ("(/:x(/:y))", &[("y", "1")], r#"MissingParam { name: "x" }"#),
        (
            "/:x",
            &[("x", "1"), ("y", "2")],
            r#"UnknownParam { name: "y" }"#,
        ),
        (
            "/:x",
            &[("x", "1"), ("x", "2")],
            r#"RepeatedParam { name: "x" }"#,
        ),
        ("/:x", &[("x", "")], r#"EmptyParam { name: "x" }"#),
        ("/a/:x", &[("x", "..")], r#"DotSegment { url: "/a/.." }"#),
        ("/*x", &[("x", "a/./b")], r#"DotSegment { url: "/a/./b" }"#),
        (
            "/:x.:y",
            &[("x", "a"), ("y", "b.c")],
            r#"NotReversible { name: "x", url: "/a.b.c" }"#,
        ),
        (
            "/*x/*y",
            &[("x", "a/b"), ("y", "c")],
            r#"NotReversible { name: "x", url: "/a/b/c" }"#,
        ),
        (
            "(/:x)(/:y)",
            &[("y", "1")],
            r#"NotReversible { name: "x", url: "/1" }"#,
        ),
    ];
    for &(pattern, params, reason) in cases {
        let error = url_for(&router(&[pattern]), 0, params).unwrap_err();
        assert_eq!(format!("{error:?}"), reason, "{pattern}");
    }
}

#[test]
fn a_url_that_another_route_would_take_is_not_built() {
    let error = url_for(&router(&["/books/:id", "/books/new"]), 0, &[("id", "new")]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "`/books/new` would lead to the route `/books/new`"
    );
}

#[test]
fn an_unknown_name_is_an_error() {
    let error = router(&["/"]).url_for("home", &[]).unwrap_err();
    assert!(matches!(error, UrlForError::UnknownRoute { name, .. } if name == "home"));
}
