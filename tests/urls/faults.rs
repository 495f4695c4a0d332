//! Bad tables.

use tower_nav::{Fault, Router, Scope};

use crate::support::{complaint, echo, table};

#[test]
fn bad_syntax_is_an_error_that_names_the_pattern_and_the_cause() {
    for (pattern, cause) in [
        ("/:", "`:` needs a name"),
        ("/:1st", "`:` needs a name"),
        ("/a/(:)", "`:` needs a name"),
        ("/files/*", "`*` needs a name"),
        ("/{}", "`{` must open"),
        ("/{*}", "`{` must open"),
        ("/{1}", "`{` must open"),
        ("/{id", "`{` must open"),
        (r"/{id:\d+}", "`{` must open"),
        ("/id}", "`}` closes nothing"),
        ("/a)", "`)` closes nothing"),
        ("/a(/b", "`(` is never closed"),
        ("/a()", "is empty"),
        ("/a\\", "escapes nothing"),
        ("/:id?", "`?` ends a path"),
        ("/a#top", "`#` ends a path"),
        ("/a/../b", "never matches"),
        ("/a(/%2E)", "never matches"),
        ("/:id/*id", "`id` is used twice"),
    ] {
        let message = complaint(&[pattern]);
        assert!(
            message.contains(&format!("`{pattern}`")) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn patterns_of_the_same_shape_are_ambiguous() {
    for (first, second) in [
        ("/a", "a"),
        ("/ä", "/%c3%a4"),
        ("/:x", "/{y}"),
        ("/*x", "/*y"),
        ("/a(/:x)", "/a"),
        ("/a(/:x)", "/a/:y"),
        ("/a(/:x)", "/a(/:y)"),
        ("/:a.:b", "/:c.:d"),
        ("/*a/z", "/*b/z"),
    ] {
        let error = table(&[first, second]).build().unwrap_err();
        assert!(
            matches!(error.faults(), [Fault::Ambiguous { first: a, second: b, .. }] if a == first && b == second),
            "{error}"
        );
    }
}

#[test]
fn every_fault_is_listed() {
    let patterns = ["/fine", "/:a", "/(", "/:b", "/x/:n/:n", "/:c"];
    let error = table(&patterns)
        .route("/other", echo().name("0"))
        .build()
        .unwrap_err();
    let count =
        |kind: fn(&Fault) -> bool| error.faults().iter().filter(|fault| kind(fault)).count();
    assert_eq!(
        count(|fault| matches!(fault, Fault::Pattern { .. })),
        2,
        "{error}"
    );
    assert_eq!(
        count(|fault| matches!(fault, Fault::Ambiguous { .. })),
        3,
        "{error}"
    );
    assert_eq!(
        count(|fault| matches!(fault, Fault::DuplicateName { .. })),
        1,
        "{error}"
    );
    for pattern in patterns {
        assert!(
            error.to_string().contains(&format!("`{pattern}`")),
            "{error}"
        );
    }
}

#[test]
fn every_fault_of_one_pattern_is_listed() {
    let message = complaint(&["/:a/:a/*/(x"]);
    for cause in ["used twice", "needs a name", "never closed"] {
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_name_cannot_repeat_one_in_a_prefix() {
    let scope = Scope::new().route("/posts/:id", echo());
    let message = Router::builder()
        .nest("/users/:id", scope)
        .build()
        .unwrap_err()
        .to_string();
    assert!(
        message.contains("`/users/:id/posts/:id`: the name `id` is used twice"),
        "{message}"
    );
}

#[test]
fn an_optional_part_cannot_span_a_prefix_and_a_pattern() {
    let scope = Scope::new().route("/b)", echo());
    let error = Router::builder().nest("/a(", scope).build().unwrap_err();
    assert_eq!(error.faults().len(), 2, "{error}");
}
