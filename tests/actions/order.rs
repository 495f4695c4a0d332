//! An action runs after every guard, and before every fetch.

use tower::layer::layer_fn;
use tower::{ServiceExt, service_fn};
use tower_nav::{
    BeforeLayer, BoxError, Layout, NavigationRequest, Next, Outcome, Page, Route, Router,
    RouterBuilder, Scope, Slot, action_fn, step_fn,
};

use crate::support::{
    Trace, error, error_views, fail, layout, refuse, sleep, slot, status, submit, text, visit,
};

/// Three levels, each with a slow filter, a layout and a slot. `guard` is the route's last filter.
fn site(trace: &Trace, guard: u16, result: fn() -> Result<(), BoxError>) -> Router<String> {
    let layout = |name| Layout::fetch(trace.step(name)).show(|_, content: String| content);
    let slot = |name| Slot::fetch(trace.step(name)).show(|_, ()| String::new());
    let route = Route::fetch(trace.step("fetch"))
        .show(|_, ()| "form".to_owned())
        .action(trace.action(result))
        .layout(layout("route layout"))
        .slot("c", slot("route slot"))
        .before(async move |_| match guard {
            200 => Ok(()),
            refusal => Err(error(refusal)),
        });
    let scope = Scope::new()
        .filter(trace.filter("scope"))
        .state(trace.step("state"))
        .layout(layout("scope layout"))
        .slot("b", slot("scope slot"))
        .route("/", route);
    let root = Router::builder().filter(trace.filter("root"));
    let root = root
        .layout(layout("root layout"))
        .slot("a", slot("root slot"));
    root.nest("/s", scope)
        .error_views(error_views())
        .build()
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn a_success_fetches_nothing() {
    let trace = Trace::default();
    assert_eq!(
        submit(&site(&trace, 200, || Ok(())), "/s", &[]).await,
        "303 -> /s"
    );
    assert_eq!(trace.take(), [">root", ">scope", "state", "begun", "ended"]);
}

#[tokio::test(start_paused = true)]
async fn a_refused_form_fetches_after_the_action_in_the_order_of_a_page() {
    let trace = Trace::default();
    assert_eq!(
        submit(&site(&trace, 200, refuse), "/s", &[]).await,
        "422 form"
    );
    assert_eq!(
        trace.take().join(", "),
        ">root, >scope, state, begun, ended, root layout, root slot, scope layout, scope slot, \
         route layout, route slot, fetch, <scope, <root"
    );
}

#[tokio::test(start_paused = true)]
async fn those_fetches_run_side_by_side() {
    let route = Route::fetch(async |_| {
        sleep(50).await;
        Ok(())
    });
    let route = route
        .show(|_, ()| "form".to_owned())
        .action(async |_, ()| refuse());
    let scope = Scope::new().layout(layout("inner", 50)).route("/", route);
    let root = Router::builder()
        .layout(layout("outer", 50))
        .slot("a", slot("", 50));
    let router = root.nest("/s", scope).build().unwrap();

    let start = tokio::time::Instant::now();
    assert_eq!(submit(&router, "/s", &[]).await, "422 outer(inner(form))");
    assert_eq!(start.elapsed().as_millis(), 50);
}

#[tokio::test(start_paused = true)]
async fn a_guard_that_is_written_after_the_action_still_comes_first() {
    let trace = Trace::default();
    assert_eq!(
        submit(&site(&trace, 403, refuse), "/s", &[]).await,
        "403 error 403"
    );
    assert!(!trace.take().contains(&"begun".into()));
}

#[tokio::test(start_paused = true)]
async fn an_error_page_has_layouts_from_after_the_action() {
    let trace = Trace::default();
    let router = site(&trace, 200, || Err(error(409)));
    assert_eq!(submit(&router, "/s", &[]).await, "409 error 409");
    assert_eq!(
        trace.take()[3..],
        [
            "begun",
            "ended",
            "scope layout",
            "scope slot",
            "root layout",
            "root slot"
        ]
    );
}

#[tokio::test(start_paused = true)]
async fn a_page_request_runs_no_action() {
    let trace = Trace::default();
    assert_eq!(
        visit(&site(&trace, 200, refuse), "/s?_action=").await,
        "200 form"
    );
    assert!(!trace.take().contains(&"begun".into()));
}

#[tokio::test]
async fn a_guard_on_one_action_comes_before_its_fields_are_judged() {
    #[derive(serde::Deserialize)]
    struct Number {
        _number: u8,
    }
    let guarded = tower::ServiceBuilder::new()
        .layer(BeforeLayer::new(fail(403)))
        .service(action_fn(async |_, _: Number| Ok(())));
    let route = text("page")
        .action(async |_, ()| Ok(()))
        .named_action_service("delete", guarded);
    let router = Router::builder().route("/", route).build().unwrap();

    assert_eq!(submit(&router, "/", &[]).await, "303 -> /");
    let refused = submit(&router, "/", &[("_action", "delete")]).await;
    assert!(refused.starts_with("failed 403"), "{refused}");
}

fn with_action(trace: &Trace) -> RouterBuilder<String> {
    Router::builder().route("/", text("page").action(trace.action(|| Ok(()))))
}

#[tokio::test]
async fn a_layer_that_answers_with_a_success_in_place_of_the_action_is_an_error() {
    let answering = |code| {
        let page = Page::new("kept".to_owned()).with_status(status(code));
        let answer = step_fn(async move |_| Ok(page));
        let router = with_action(&Trace::default());
        router
            .layer(layer_fn(move |_: Next<String>| answer.clone()))
            .build()
            .unwrap()
    };
    let around_the_router = with_action(&Trace::default())
        .build()
        .unwrap()
        .wrap(layer_fn(|_| {
            step_fn(async |_| Ok(Outcome::Page(Page::new("kept".to_owned()))))
        }));

    for router in [answering(200), around_the_router] {
        assert_eq!(visit(&router, "/").await, "200 kept");
        let answer = submit(&router, "/", &[]).await;
        assert!(
            answer.contains("500") && answer.contains("`Cause::Submit`"),
            "{answer}"
        );
    }
    // It may be a guard, which must not be passed by.
    assert_eq!(submit(&answering(503), "/", &[]).await, "503 kept");
}

#[tokio::test(start_paused = true)]
async fn a_router_that_a_step_calls_shows_its_page_and_runs_no_action() {
    let trace = Trace::default();
    let inner = with_action(&trace).build().unwrap();
    let embed = service_fn(move |nav: NavigationRequest| {
        let pages = [nav.clone(), nav.detach()].map(|nav| inner.clone().oneshot(nav));
        futures_util::future::try_join_all(pages)
    });
    let embed = embed.map_response(|pages| {
        assert!(pages.into_iter().all(|it| it.into_page().is_some()));
    });
    let outer = text("outer")
        .before_service(embed)
        .action(async |_, ()| refuse());
    let router = Router::builder().route("/", outer).build().unwrap();

    assert_eq!(submit(&router, "/", &[]).await, "422 outer");
    assert_eq!(trace.take(), [""; 0]);
}
