//! Which scope answers for a URL that no route matches.

use tower_nav::{Redirect, Router, Scope};

use crate::support::{error_views, fail, layout, text, visit};

fn framed(name: &'static str) -> Scope<String> {
    Scope::new().layout(layout(name, 0))
}

async fn miss(
    prefix: &str,
    scope: impl Fn() -> Scope<String> + Send + Sync + Clone + 'static,
) -> String {
    let root = || Router::builder().error_views(error_views());
    let eager = root().nest(prefix, scope()).build().unwrap();
    let answer = visit(&eager, "/a/nope").await;
    let lazy = root().nest_lazy(prefix, scope).build().unwrap();
    assert_eq!(visit(&lazy, "/a/nope").await, answer);
    answer
}

#[tokio::test(start_paused = true)]
async fn a_scope_at_the_root_of_another_answers_like_any_other() {
    assert_eq!(miss("/", || framed("site")).await, "404 site(error 404)");
    let inner = || {
        framed("a").nest(
            "",
            framed("group").nest("/", framed("b").nest("/", framed("c"))),
        )
    };
    assert_eq!(miss("/a", inner).await, "404 a(group(b(c(error 404))))");
    let deeper = || {
        framed("site")
            .nest("/", framed("b"))
            .nest("/a", framed("a"))
    };
    assert_eq!(miss("/", deeper).await, "404 site(a(error 404))");
}

#[tokio::test(start_paused = true)]
async fn of_several_with_one_prefix_none_answers_and_nor_does_one_that_only_groups() {
    let shared = || framed("a").nest("/", framed("b")).nest("/", framed("c"));
    assert_eq!(miss("/a", shared).await, "404 a(error 404)");
    let grouped = || framed("a").nest("", framed("group"));
    assert_eq!(miss("/a", grouped).await, "404 a(error 404)");
    assert_eq!(miss("", || framed("group")).await, "404 error 404");
}

#[tokio::test(start_paused = true)]
async fn a_lazy_scope_shares_a_prefix_or_gives_way_as_any_other_does() {
    for (lazy, eager, expected) in [
        ("/a", "/a", "404 site(error 404)"),
        ("/", "/", "404 site(error 404)"),
        ("/", "/a", "404 site(eager(error 404))"),
        ("/a", "/", "404 site(lazy(error 404))"),
        ("(/:lang)", "/", "404 site(lazy(error 404))"),
    ] {
        let router = Router::builder()
            .layout(layout("site", 0))
            .error_views(error_views())
            .nest_lazy(lazy, || framed("lazy"))
            .nest(eager, framed("eager"));
        assert_eq!(
            visit(&router.build().unwrap(), "/a/nope").await,
            expected,
            "{lazy} {eager}"
        );
    }
}

#[tokio::test]
async fn a_guard_on_the_root_does_not_keep_a_final_slash_from_being_corrected() {
    let site = || Router::builder().route("/about", text("about"));
    let by_path = site().before(async |nav| match nav.location().path() {
        "/about" => Ok(()),
        _ => Err(Redirect::to("/login").into()),
    });
    let by_path = by_path.build().unwrap();
    assert_eq!(visit(&by_path, "/about/").await, "308 -> /about");
    assert_eq!(visit(&by_path, "/nope/").await, "303 -> /login");

    for status in [429, 503] {
        let ended = visit(&site().before(fail(status)).build().unwrap(), "/about/").await;
        assert!(ended.starts_with(&format!("failed {status}")), "{ended}");
    }
}
