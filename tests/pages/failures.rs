//! A failure at each point: who hears of it, and what the page is shown inside.

use tower::timeout::TimeoutLayer;
use tower_nav::{BoxError, Layout, NavigationRequest, Page, Route, Router, Scope, Slot};

use crate::support::{
    Trace, abandon, error, error_views, failing, layout, logs, ms, sleep, slot, status, text,
    timed, visit,
};

/// Fails if the query names this point, with the status that it gives.
fn point(nav: &NavigationRequest, name: &str) -> Result<(), BoxError> {
    nav.query(name)?.map_or(Ok(()), |code| Err(error(code)))
}

/// Gives a route, a scope or a builder one of everything, each of which can be made to fail.
macro_rules! dress {
    ($level:expr, $name:literal, $trace:expr) => {{
        let trace = $trace.clone();
        let fetch = |name| {
            async move |nav| {
                sleep(10).await;
                point(&nav, name)
            }
        };
        $level
            .before(async |nav| point(&nav, concat!($name, ".before")))
            .after(async |nav, page| point(&nav, concat!($name, ".after")).map(|()| page))
            .slot(
                $name,
                Slot::fetch(fetch(concat!($name, ".slot"))).show(|_, ()| "+".to_owned()),
            )
            .layout(
                Layout::fetch(fetch(concat!($name, ".fetch"))).show(|frame, content| {
                    point(frame.request(), concat!($name, ".show"))?;
                    Ok(format!(
                        "{}{}({content})",
                        $name,
                        frame.slot($name).unwrap_or_default()
                    ))
                }),
            )
            .on_error(async move |nav, error| {
                trace.push($name);
                point(&nav, concat!($name, ".handler"))?;
                Err::<Page<String>, _>(error.into())
            })
    }};
}

fn router(trace: &Trace) -> Router<String> {
    let route = Route::fetch(async |nav| point(&nav, "fetch"))
        .show(|nav, ()| point(&nav, "show").map(|()| "page".to_owned()));
    let scope = dress!(Scope::new(), "scope", trace)
        .state(async |nav| point(&nav, "scope.state"))
        .route("/b", dress!(route, "route", trace));
    dress!(Router::builder(), "site", trace)
        .nest("/a", scope)
        .error_view(status(404), |nav, _| {
            point(&nav, "view404").map(|()| "missing".to_owned())
        })
        .error_view(status(500), |nav, _| {
            point(&nav, "view500").map(|()| "oops".to_owned())
        })
        .inspect_errors(trace.listener())
        .build()
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn a_failure_at_each_point_reaches_each_handler_once_inside_the_right_layouts() {
    let trace = Trace::default();
    let router = router(&trace);
    assert_eq!(
        visit(&router, "/a/b").await,
        "200 site+(scope+(route+(page)))"
    );

    for (point, view) in [
        ("site.before", "oops"),
        ("site.fetch", "oops"),
        ("site.slot", "site(scope+(oops))"),
        ("scope.before", "site+(oops)"),
        ("scope.state", "site+(oops)"),
        ("scope.fetch", "site+(oops)"),
        ("scope.slot", "site+(scope(oops))"),
        ("route.before", "site+(scope+(oops))"),
        ("route.fetch", "site+(scope+(oops))"),
        ("route.slot", "site+(scope+(oops))"),
        ("fetch", "site+(scope+(oops))"),
        ("show", "site+(scope+(oops))"),
        ("route.after", "site+(scope+(oops))"),
        ("scope.after", "site+(scope+(oops))"),
        ("site.after", "site+(scope+(oops))"),
        ("route.show", "site+(scope+(oops))"),
        ("scope.show", "site+(oops)"),
        ("site.show", "oops"),
    ] {
        let url = format!("/a/b?{point}=502");
        let logged = logs::during(async {
            assert_eq!(visit(&router, &url).await, format!("502 {view}"), "{point}");
        });
        assert_eq!(logged.await.len(), 1, "{point}");
        assert_eq!(
            trace.take(),
            ["heard 502", "route", "scope", "site"],
            "{point}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_failure_while_making_the_error_page_is_heard_once_and_does_not_loop() {
    let trace = Trace::default();
    let router = router(&trace);
    for (query, ended, events) in [
        (
            "route.handler=502",
            "502 site+(scope+(oops))",
            "route, heard 502, scope, site",
        ),
        (
            "site.handler=502",
            "502 site+(scope+(oops))",
            "route, scope, site, heard 502",
        ),
        (
            "view404=502",
            "502 site+(scope+(oops))",
            "route, scope, site, heard 502",
        ),
        (
            "view404=404",
            "404 site+(scope+(oops))",
            "route, scope, site, heard 404",
        ),
        (
            "view404=502&view500=404",
            "failed 404 Not Found",
            "route, scope, site, heard 502, heard 404",
        ),
        (
            "scope.show=502",
            "502 site+(oops)",
            "route, scope, site, heard 502",
        ),
        (
            "scope.show=502&site.show=503",
            "503 oops",
            "route, scope, site, heard 502, heard 503",
        ),
    ] {
        assert_eq!(
            visit(&router, &format!("/a/b?fetch=404&{query}")).await,
            ended,
            "{query}"
        );
        assert_eq!(
            trace.take().join(", "),
            format!("heard 404, {events}"),
            "{query}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn of_failures_side_by_side_one_is_handled_and_all_are_heard() {
    let trace = Trace::default();
    let router = router(&trace);
    for (query, ended, heard) in [
        (
            "fetch=404&scope.slot=502",
            "404 site+(scope(missing))",
            "heard 502, heard 404",
        ),
        (
            "fetch=404&scope.fetch=502",
            "502 site+(oops)",
            "heard 404, heard 502",
        ),
    ] {
        assert_eq!(visit(&router, &format!("/a/b?{query}")).await, ended);
        assert_eq!(
            trace.take().join(", "),
            format!("{heard}, route, scope, site"),
            "{query}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_failure_that_waits_for_a_layout_is_heard_even_if_the_wait_is_cut_short() {
    let trace = Trace::default();
    let router = Router::builder()
        .layer(TimeoutLayer::new(ms(100)))
        .layout(layout("site", 1000))
        .route("/", failing(502))
        .inspect_errors(trace.listener())
        .build()
        .unwrap();

    visit(&router, "/").await;
    assert_eq!(trace.take(), ["heard 502", "heard 500"]);
    abandon(&router, "/", 50).await;
    assert_eq!(trace.take(), ["heard 502"]);
}

#[tokio::test(start_paused = true)]
async fn after_a_timeout_the_error_page_has_the_layouts_and_slots_that_were_ready() {
    let optional = Layout::fetch(async |_| std::future::pending::<Result<(), _>>().await)
        .show_optional(|frame, content| {
            format!(
                "{:?}({content}|{})",
                frame.data(),
                frame.slot("side").unwrap()
            )
        });
    let slow = Scope::new()
        .layout(layout("slow", 1000))
        .route("/c", text("page"));
    let router = Router::builder()
        .layer(TimeoutLayer::new(ms(100)))
        .layout(layout("site", 10))
        .slot("side", slot("side", 10))
        .nest("/a", Scope::new().layout(optional).nest("/b", slow))
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(
        timed(&router, "/a/b/c").await,
        ("500 site(None(error 500|side))".into(), 100)
    );
}
