//! The final slash.

use tower_nav::{Router, Scope};

use crate::support::{Answer, echo, matched, moved, router, table, visit};

#[test]
fn a_missing_or_extra_final_slash_redirects_to_the_declared_spelling() {
    let router = router(&["/books", "/docs/", "/users/:id", "/files/*path"]);
    assert_eq!(visit(&router, "/books/?a=1#top"), moved("/books?a=1#top"));
    assert_eq!(visit(&router, "/docs"), moved("/docs/"));
    assert_eq!(visit(&router, "/users/a%2Fb/"), moved("/users/a%2Fb"));
    assert_eq!(visit(&router, "/files"), moved("/files/"));
    assert_eq!(visit(&router, "/books//"), Answer::Miss);
}

#[test]
fn the_slash_is_corrected_at_any_depth() {
    let inner = || Scope::new().route("/", echo()).route("/c/", echo());
    let outer = Scope::new().nest("/:b", inner()).nest_lazy("/lazy", inner);
    let router = Router::builder().nest("/a", outer).build().unwrap();
    assert_eq!(visit(&router, "/a/1/"), moved("/a/1"));
    assert_eq!(visit(&router, "/a/1/c"), moved("/a/1/c/"));
    assert_eq!(visit(&router, "/a/lazy/c"), moved("/a/lazy/c/"));
}

#[test]
fn both_spellings_can_be_routes() {
    let router = router(&["/a", "/a/", "/b(/)"]);
    for (url, pattern) in [
        ("/a", "/a"),
        ("/a/", "/a/"),
        ("/b", "/b(/)"),
        ("/b/", "/b(/)"),
    ] {
        assert_eq!(visit(&router, url), matched(pattern, &[]));
    }
}

#[test]
fn a_correction_comes_before_a_fallback() {
    let router = table(&["/books"]).fallback(echo()).build().unwrap();
    assert_eq!(visit(&router, "/books/"), moved("/books"));
}

#[test]
fn strict_mode_makes_it_a_miss() {
    let router = table(&["/books", "/docs/"])
        .strict_slashes(true)
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/books/"), Answer::Miss);
    assert_eq!(visit(&router, "/docs"), Answer::Miss);
}

#[test]
fn a_correction_never_leads_to_another_site() {
    let router = router(&["/*path/edit"]);
    assert_eq!(
        visit(&router, "/.//other.example/edit/"),
        moved("/.//other.example/edit")
    );
}
