use std::future::pending;

use tower::Service;
use tower_nav::{Cancel, NavigationRequest, Redirect, Router, Scope};

use crate::support::{Trace, abandon, error_views, fail, failing, text, visit};

/// Has one hook on the router, and one that a step adds.
fn router(trace: &Trace) -> Router<String> {
    let added = trace.clone();
    Router::builder()
        .on_finish(trace.finish())
        .before(async move |nav| {
            nav.on_finish(move |ending| added.push(format!("{ending:?}")));
            Ok(())
        })
        .route("/page", text("page"))
        .route(
            "/redirect",
            text("").before(async |_| Err(Redirect::to("/page").into())),
        )
        .route("/cancel", text("").before(async |_| Err(Cancel.into())))
        .route("/fail", failing(502))
        .route("/panic", text("").before(async |_| panic!("on purpose")))
        .route("/hang", text("").before(async |_| pending().await))
        .route(
            "/hang/handler",
            failing(502).on_error(async |_, _| pending().await),
        )
        .nest("/viewed", Scope::new().error_views(error_views()))
        .build()
        .unwrap()
}

#[tokio::test]
async fn a_finish_hook_runs_once_however_the_navigation_ends() {
    let trace = Trace::default();
    let router = router(&trace);
    for (url, ending) in [
        ("/page", "Page(200)"),
        ("/redirect", "Redirected(303)"),
        ("/page/", "Redirected(308)"),
        ("/cancel", "Cancelled"),
        ("/fail", "Failed(502)"),
        ("/panic", "Failed(500)"),
        ("/nowhere", "Failed(404)"),
        ("/viewed/nowhere", "Page(404)"),
    ] {
        visit(&router, url).await;
        assert_eq!(trace.take(), [ending; 2], "{url}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_finish_hook_runs_once_when_the_future_is_dropped() {
    let trace = Trace::default();
    let mut router = router(&trace);
    for url in ["/hang", "/hang/handler"] {
        abandon(&router, url, 10).await;
        assert_eq!(trace.take(), ["Dropped"; 2], "{url}");
    }

    drop(router.call(NavigationRequest::parse("/page").unwrap()));
    assert_eq!(trace.take(), ["Dropped"], "never polled");
}

#[tokio::test]
async fn the_hook_of_a_route_runs_even_if_an_outer_guard_refuses() {
    let trace = Trace::default();
    let router = Router::builder()
        .before(fail(403))
        .route("/", text("").on_finish(trace.finish()))
        .route("/other", text(""))
        .build()
        .unwrap();

    visit(&router, "/").await;
    visit(&router, "/other").await;
    assert_eq!(trace.take(), ["Failed(403)"]);
}

#[tokio::test]
async fn a_hook_added_after_the_end_runs_at_once() {
    let trace = Trace::default();
    let mut router = Router::builder().route("/", text("")).build().unwrap();
    let nav = NavigationRequest::parse("/").unwrap();
    router.call(nav.clone()).await.unwrap();

    let late = trace.clone();
    nav.on_finish(move |ending| late.push(format!("{ending:?}")));
    assert_eq!(trace.take(), ["Page(200)"]);
}

#[tokio::test]
async fn a_hook_that_panics_harms_neither_the_page_nor_other_hooks() {
    let trace = Trace::default();
    let route = text("page").on_finish(|_, _| panic!("on purpose"));
    let router = Router::builder()
        .on_finish(trace.finish())
        .route("/", route)
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "200 page");
    assert_eq!(trace.take(), ["Page(200)"]);
}
