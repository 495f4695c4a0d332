use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use futures_util::future::join_all;
use tower::ServiceBuilder;
use tower::buffer::BufferLayer;
use tower::limit::ConcurrencyLimitLayer;
use tower::load_shed::error::Overloaded;
use tower::retry::RetryLayer;
use tower::timeout::{TimeoutLayer, error::Elapsed};
use tower_nav::{BoxError, Cancel, NavigationRequest, Page, Redirect, Route, Router, Scope};

use crate::support::http::{name, value, values};
use crate::support::{
    Retries, Trace, error, error_views, go, layout, ms, page, placing, sleep, slot, text, timed,
    visit,
};

fn slow(millis: u64) -> Route<String> {
    text("page").before(async move |_| {
        sleep(millis).await;
        Ok(())
    })
}

#[tokio::test(start_paused = true)]
async fn a_timeout_on_a_fetch_covers_the_fetch_alone() {
    let route = Route::fetch(async |nav| {
        sleep(nav.param("ms")?).await;
        Ok(())
    })
    .layer(TimeoutLayer::new(ms(100)))
    .show(|_, ()| "page".to_owned())
    .before(async |_| {
        sleep(1000).await;
        Ok(())
    });
    let router = Router::builder().route("/:ms", route).build().unwrap();

    assert_eq!(timed(&router, "/99").await, ("200 page".into(), 1099));
    assert!(
        go(&router, "/101")
            .await
            .unwrap_err()
            .find::<Elapsed>()
            .is_some()
    );
}

/// A fetch that is a 502 until it has been called `failures` times.
fn flaky(
    trace: &Trace,
    failures: usize,
) -> impl Fn(NavigationRequest) -> crate::support::Done + Clone + use<> {
    let (trace, calls) = (trace.clone(), Arc::new(AtomicUsize::new(0)));
    move |_| {
        trace.push("fetch");
        let fails = calls.fetch_add(1, Relaxed) < failures;
        std::future::ready(if fails { Err(error(502)) } else { Ok(()) })
    }
}

#[tokio::test]
async fn a_retry_on_a_fetch_repeats_the_fetch_alone() {
    let trace = Trace::default();
    let route = Route::fetch(flaky(&trace, 2))
        .layer(RetryLayer::new(Retries(2)))
        .show(|_, ()| "page".to_owned())
        .before(trace.step("filter"));
    let router = Router::builder()
        .route("/", route)
        .inspect_errors(trace.listener())
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "200 page");
    assert_eq!(trace.take(), ["filter", "fetch", "fetch", "fetch"]);
}

#[tokio::test(start_paused = true)]
async fn a_retry_on_a_scope_leaves_nothing_of_the_failed_attempt() {
    let trace = Trace::default();
    let route = Route::fetch(flaky(&trace, 1))
        .metadata_with(|()| 1_u8)
        .show(|nav, ()| format!("{:?}", nav.metadata_chain::<u8>()))
        .before(async |nav| {
            nav.append_header(name("set-cookie"), value("a=1"));
            Ok(())
        })
        .layout(layout("route", 10));
    let closed = trace.clone();
    let scope = Scope::new()
        .layer(RetryLayer::new(Retries(1)))
        .state_with_close(trace.step("open"), move |()| closed.push("close"))
        .layout(placing(&["side"]))
        .slot("side", slot("side", 10))
        .route("/b", route);
    let router = Router::builder()
        .layout(layout("site", 10))
        .nest("/a", scope)
        .inspect_errors(trace.listener())
        .on_finish(trace.finish())
        .build()
        .unwrap();

    let page = page(&router, "/a/b").await;
    assert_eq!(page.view(), "site(route([1])|side)");
    assert_eq!(values(page.headers(), "set-cookie"), ["a=1"]);
    assert_eq!(
        trace.take(),
        ["open", "fetch", "fetch", "Page(200)", "close"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_retry_that_runs_out_reports_one_error_inside_the_layouts() {
    let trace = Trace::default();
    let router = Router::builder()
        .layer(RetryLayer::new(Retries(1)))
        .layout(layout("site", 10))
        .route(
            "/",
            Route::fetch(flaky(&trace, 9)).show(|_, ()| String::new()),
        )
        .on_error(trace.handler("handler"))
        .inspect_errors(trace.listener())
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "502 site(error 502)");
    assert_eq!(trace.take(), ["fetch", "fetch", "heard 502", "handler"]);
}

#[tokio::test(start_paused = true)]
async fn a_limit_of_5_on_a_scope_holds_across_50_requests_to_its_routes() {
    let (running, most) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicUsize::new(0)));
    let counted = || {
        let (running, most) = (running.clone(), most.clone());
        text("page").before(async move |_| {
            most.fetch_max(running.fetch_add(1, Relaxed) + 1, Relaxed);
            sleep(100).await;
            running.fetch_sub(1, Relaxed);
            Ok(())
        })
    };
    let scope = Scope::new()
        .route("/0", counted())
        .layer(ConcurrencyLimitLayer::new(5))
        .route("/1", counted())
        .nest("/2", Scope::new().route("/", counted()));
    let router = Router::builder()
        .nest("/in", scope)
        .route("/out", slow(1))
        .build()
        .unwrap();

    let start = tokio::time::Instant::now();
    let inside = join_all((0..50).map(|n| visit(&router, &format!("/in/{}", n % 3))));
    let (inside, outside) = tokio::join!(inside, timed(&router, "/out"));
    assert_eq!(inside, ["200 page"; 50]);
    assert_eq!((most.load(Relaxed), start.elapsed()), (5, ms(1000)));
    assert_eq!(outside, ("200 page".into(), 1));
}

#[tokio::test(start_paused = true)]
async fn a_rate_limit_behind_a_buffer_spaces_navigations() {
    let limit = ServiceBuilder::new().buffer(10).rate_limit(2, ms(1000));
    let router = Router::builder()
        .layer(limit)
        .route("/", text("page"))
        .build()
        .unwrap();

    let ended = join_all((0..5).map(|_| timed(&router, "/"))).await;
    let times: Vec<_> = ended.iter().map(|(_, millis)| *millis).collect();
    assert_eq!(times, [0, 0, 1000, 1000, 2000]);
}

#[tokio::test(start_paused = true)]
async fn load_that_is_shed_goes_to_the_handlers() {
    let router = Router::builder()
        .layer(ServiceBuilder::new().load_shed().concurrency_limit(1))
        .route("/", slow(100))
        .on_error(async |_, error| match error.find::<Overloaded>() {
            Some(_) => Ok(Page::new("busy".to_owned()).with_status(crate::support::status(503))),
            None => Err(error.into()),
        })
        .build()
        .unwrap();

    assert_eq!(
        join_all((0..2).map(|_| visit(&router, "/"))).await,
        ["200 page", "503 busy"]
    );
    assert_eq!(visit(&router, "/").await, "200 page");
}

async fn as_asked(nav: NavigationRequest) -> Result<String, BoxError> {
    match nav.param::<String>("how")?.as_str() {
        "redirect" => Err(Redirect::to("/login").into()),
        "cancel" => Err(Cancel.into()),
        "gone" => Err(error(410)),
        other => Ok(other.to_owned()),
    }
}

/// Puts a layer on a fetch, a route, a scope and the router, all at once.
macro_rules! every_ending_survives {
    ($($test:ident: $layer:expr;)*) => {$(
        #[tokio::test(start_paused = true)]
        async fn $test() {
            let route = Route::fetch(as_asked).layer($layer).show(|_, text| text).layer($layer);
            let scope = Scope::new().layer($layer).route("/:how", route);
            let router = Router::builder().layer($layer).nest("/a", scope).build().unwrap();

            assert_eq!(visit(&router, "/a/page").await, "200 page");
            assert_eq!(visit(&router, "/a/redirect").await, "303 -> /login");
            assert_eq!(visit(&router, "/a/cancel").await, "cancelled");
            assert_eq!(visit(&router, "/a/gone").await, "failed 410 Gone");
        }
    )*};
}

every_ending_survives! {
    redirects_and_statuses_survive_a_timeout: TimeoutLayer::new(ms(100));
    redirects_and_statuses_survive_a_retry: RetryLayer::new(Retries(3));
    redirects_and_statuses_survive_a_concurrency_limit: ConcurrencyLimitLayer::new(1);
    redirects_and_statuses_survive_a_buffer: BufferLayer::new(1);
    redirects_and_statuses_survive_a_rate_limit: ServiceBuilder::new().buffer(1).rate_limit(1, ms(100));
    redirects_and_statuses_survive_load_shedding: ServiceBuilder::new().load_shed().concurrency_limit(1);
}
