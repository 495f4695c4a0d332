use tower_nav::{Layout, NavigationRequest, Route, Router, Scope, step_fn};

use crate::support::{Trace, error_views, fail, layout, sleep, submit, text, visit};

#[derive(Clone)]
struct Database(&'static str);

#[derive(Clone)]
struct Summary(String);

#[tokio::test(start_paused = true)]
async fn it_reads_the_scopes_state_and_all_inside_wait_for_what_it_attaches() {
    let summary = async |nav: NavigationRequest| Ok(nav.get::<Summary>()?.0);
    let scope = Scope::new()
        .prepare(async |nav| {
            sleep(100).await;
            nav.insert(Summary(nav.get::<Database>()?.0.to_uppercase()));
            Ok(())
        })
        .state(async |_| Ok(Database("books")))
        .layout(Layout::fetch(summary).show(|frame, it| format!("{}({it})", frame.data())))
        .route("/", Route::fetch(summary).show(|_, summary| summary));
    let router = Router::builder().nest("/db", scope).build().unwrap();
    assert_eq!(visit(&router, "/db").await, "200 BOOKS(BOOKS)");
}

#[tokio::test(start_paused = true)]
async fn it_runs_after_the_filters_and_the_state_and_before_inner_filters_and_the_action() {
    let trace = Trace::default();
    let route = text("").before(trace.step("route"));
    let router = Router::builder()
        .prepare(trace.step("first"))
        .prepare_service(step_fn(trace.step("second")))
        .state(trace.step("state"))
        .before(trace.step("before"))
        .route("/", route.action(trace.action(|| Ok(()))));
    assert_eq!(submit(&router.build().unwrap(), "/", &[]).await, "303 -> /");
    assert_eq!(
        trace.take().join(" "),
        "before state first second route begun ended"
    );
}

#[tokio::test(start_paused = true)]
async fn its_failure_is_shown_outside_the_scopes_layout_and_closes_the_state() {
    let (trace, closing) = (Trace::default(), Trace::default());
    let own = closing.clone();
    let scope = Scope::new()
        .state_with_close(async |_| Ok(()), move |()| own.push("closed"))
        .prepare(fail(403))
        .layout(layout("scope", 0))
        .route("/", text("").before(trace.step("route")));
    let router = Router::builder()
        .layout(layout("site", 0))
        .error_views(error_views());
    let router = router.nest("/db", scope).build().unwrap();
    assert_eq!(visit(&router, "/db").await, "403 site(error 403)");
    assert_eq!((trace.take().len(), closing.take().len()), (0, 1));
}
