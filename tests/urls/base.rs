//! An app under a base path.

use tower_nav::{Fault, NavigationRequest, Page, Redirect, Route, Router, Scope};

use crate::support::{Answer, matched, moved, table, url_for, visit};

fn shop(base: &str) -> Router<Answer> {
    table(&["/", "/books/:id", "/:page"])
        .base(base)
        .build()
        .unwrap()
}

#[test]
fn a_base_is_cut_at_segment_boundaries() {
    let router = shop("/app");
    assert_eq!(
        visit(&router, "/app/books/7"),
        matched("/books/:id", &[("id", "7")])
    );
    for url in ["/app", "/app/"] {
        assert_eq!(visit(&router, url), matched("/", &[]));
    }
    for url in [
        "/",
        "/apple",
        "/books/7",
        "/app%2Fbooks/7",
        "/app/../books/7",
    ] {
        assert_eq!(visit(&router, url), Answer::Miss, "{url}");
    }
}

#[test]
fn a_bases_outer_slashes_are_optional() {
    for (base, url) in [
        ("a/b", "/a/b/x"),
        ("/a/b/", "/a/b/x"),
        ("/", "/x"),
        ("", "/x"),
    ] {
        assert_eq!(
            visit(&shop(base), url),
            matched("/:page", &[("page", "x")]),
            "{base}"
        );
    }
}

#[test]
fn a_base_matches_however_it_is_escaped() {
    for url in ["/bär/books/7", "/b%c3%a4r/books/7", "/%62är/books/7"] {
        assert_eq!(
            visit(&shop("/bär"), url),
            matched("/books/:id", &[("id", "7")]),
            "{url}"
        );
    }
    assert_eq!(
        visit(&shop("/100%"), "/100%25/books/7"),
        matched("/books/:id", &[("id", "7")])
    );
}

#[test]
fn a_base_that_is_not_a_path_is_a_fault() {
    for base in ["/app?a", "/app#a", "https://site.example/app", "//app"] {
        let error = table(&["/"]).base(base).build().unwrap_err();
        assert!(matches!(error.faults(), [Fault::Setting { .. }]), "{error}");
        assert!(error.to_string().contains(base), "{error}");
    }
}

#[test]
fn a_base_is_put_back_in_built_urls_and_corrected_slashes() {
    let router = shop("/app");
    assert_eq!(
        url_for(&router, 1, &[("id", 7)]).unwrap().as_str(),
        "/app/books/7"
    );
    assert_eq!(visit(&router, "/app/books/7/?a"), moved("/app/books/7?a"));
}

#[test]
fn a_base_is_put_back_in_links_and_redirects() {
    for (from, target, expected) in [
        ("/app/a/b", "/login?x", "/app/login?x"),
        ("/app/a/b", "c", "/app/a/c"),
        ("/app/a/b", "../../../c", "/app/c"),
        ("/app/a/b", "/", "/app/"),
        ("/app", "c", "/app/c"),
        ("/app?q", "#top", "/app?q#top"),
    ] {
        let redirect = Route::show(move |nav: NavigationRequest| {
            assert_eq!(nav.href(target)?.as_str(), expected);
            Err::<Page<Answer>, _>(Redirect::to(target).into())
        });
        let router = Router::builder()
            .base("/app")
            .route("/*all", redirect)
            .build()
            .unwrap();
        assert_eq!(visit(&router, from), Answer::Redirect(303, expected.into()));
    }
}

#[test]
fn filters_see_the_whole_url_at_any_depth() {
    let show = Route::show(|nav: NavigationRequest| Ok(Page::new(nav.get::<Answer>()?)));
    let inner = Scope::new()
        .route("/c", show)
        .before(async |nav: NavigationRequest| {
            nav.insert(matched(
                nav.location().as_str(),
                &[("a", nav.params().get("a").unwrap())],
            ));
            Ok(())
        });
    let router = Router::builder()
        .base("/app")
        .nest("/:a", Scope::new().nest("/b", inner));
    let url = "/app/1/b/c?q#f";
    assert_eq!(
        visit(&router.build().unwrap(), url),
        matched(url, &[("a", "1")])
    );
}
