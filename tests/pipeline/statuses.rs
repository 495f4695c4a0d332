//! Statuses for foreign errors, an error's headers, and showing the errors of layers around the router.

use std::io;

use tower::ServiceBuilder;
use tower::load_shed::error::Overloaded;
use tower::timeout::TimeoutLayer;
use tower::timeout::error::Elapsed;
use tower_nav::{
    BoxError, Html, NavigationError, Navigator, Page, Redirect, Route, Router, Scope, Slot, around,
};

use crate::support::http::{get, html, name, service, value};
use crate::support::*;

fn busy() -> NavigationError {
    NavigationError::new(status(503)).with_header(name("retry-after"), value("5"))
}

#[tokio::test(start_paused = true)]
async fn towers_limit_and_timeout_errors_get_the_status_that_the_app_gives_them() {
    let trace = Trace::default();
    let limits = ServiceBuilder::new()
        .load_shed()
        .concurrency_limit(1)
        .timeout(ms(50));
    let stuck = text("")
        .layer(limits)
        .before(async |_| std::future::pending().await);
    let router = Router::builder()
        .map_error(|_: &Overloaded| Some(busy()))
        .map_error(|_: &Elapsed| Some(status(504).into()))
        .inspect_errors(trace.listener())
        .route("/", stuck)
        .build()
        .unwrap();
    let (slow, shed) = tokio::join!(go(&router, "/"), go(&router, "/"));
    let (slow, shed) = (slow.unwrap_err(), shed.unwrap_err());
    assert!(slow.status() == 504 && slow.find::<Elapsed>().is_some());
    assert_eq!(shed.headers()["retry-after"], "5");
    assert_eq!(trace.take(), ["heard 503", "heard 504"]);
}

#[tokio::test]
async fn a_map_covers_slots_and_causes_but_not_an_error_that_has_a_status() {
    let no_rows = || io::Error::from(io::ErrorKind::NotFound);
    let failing = |error: fn() -> BoxError| Route::show(move |_| Err::<String, _>(error()));
    let aside = Slot::fetch(async move |_| Err::<String, _>(no_rows().into()))
        .show(|_, text| text)
        .on_error(|_, error| error.status().to_string());
    let router = Router::builder()
        .map_error(|error: &io::Error| match error.kind() {
            io::ErrorKind::NotFound => Some(NavigationError::not_found()),
            io::ErrorKind::Other => panic!("on purpose"),
            _ => None,
        })
        .error_views(error_views())
        .route(
            "/slot",
            text("").slot("aside", aside).layout(placing(&["aside"])),
        )
        .route(
            "/action",
            text("").action_service(tower_nav::action_fn(async move |_, ()| {
                Err::<(), _>(no_rows().into())
            })),
        )
        .route(
            "/other",
            failing(|| io::Error::from(io::ErrorKind::TimedOut).into()),
        )
        .route("/panic", failing(|| io::Error::other("").into()))
        .route(
            "/own",
            failing(|| {
                busy()
                    .with_source(io::Error::from(io::ErrorKind::NotFound))
                    .into()
            }),
        )
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/slot").await, "200 |404 Not Found");
    assert_eq!(submit(&router, "/action", &[]).await, "404 error 404");
    for (path, expected) in [
        ("/other", "500 error 500"),
        ("/panic", "500 error 500"),
        ("/own", "503 error 503"),
    ] {
        assert_eq!(visit(&router, path).await, expected);
    }
}

#[tokio::test]
async fn an_errors_headers_go_with_whatever_shows_it() {
    let refused = || html("").before(async |_| Err(busy().into()));
    let with_view = Scope::new().error_view(status(503), |_, _| Html::text("Busy"));
    let builder = Router::builder()
        .route("/plain", refused())
        .nest("/view", with_view.route("/", refused()))
        .route(
            "/handled",
            refused().on_error(async |_, _| Ok(Page::new(Html::text("Later")))),
        )
        .route(
            "/moved",
            refused().on_error(async |_, _| Err(Redirect::to("/").into())),
        );
    let service = service(builder);
    for path in ["/plain", "/view", "/handled"] {
        assert_eq!(
            get(&service, path).await.header("retry-after"),
            ["5"],
            "{path}"
        );
    }
    assert!(
        get(&service, "/moved")
            .await
            .header("retry-after")
            .is_empty()
    );
}

fn showing_wrap_errors(trace: &Trace) -> Router<String> {
    let router = Router::builder()
        .show_wrap_errors(true)
        .map_error(|_: &Elapsed| Some(status(504).into()))
        .inspect_errors(trace.listener())
        .before(trace.step("filter"))
        .layout(layout("site", 0))
        .error_views(error_views())
        .route("/", text("Home"))
        .route(
            "/stuck",
            text("").before(async |_| std::future::pending().await),
        );
    let closed = around(async |nav, next| match nav.location().query() {
        Some("closed") => Err(busy().into()),
        _ => next.run(nav).await,
    });
    router
        .build()
        .unwrap()
        .wrap(closed)
        .wrap(TimeoutLayer::new(ms(50)))
}

#[tokio::test(start_paused = true)]
async fn the_error_of_a_layer_around_the_router_is_shown_and_no_step_runs_for_that() {
    let trace = Trace::default();
    let router = showing_wrap_errors(&trace);
    for url in ["/?closed", "/miss?closed"] {
        let closed = page(&router, url).await;
        assert_eq!(
            (closed.view().as_str(), &closed.headers()["retry-after"]),
            ("error 503", &value("5"))
        );
        assert_eq!(trace.take(), ["heard 503"]);
    }
    assert_eq!(visit(&router, "/stuck").await, "504 site(error 504)");
    assert_eq!(trace.take(), ["filter", "heard 504"]);
}

#[tokio::test(start_paused = true)]
async fn a_client_shows_it_too() {
    let (navigator, driver) = Navigator::builder(showing_wrap_errors(&Trace::default())).build();
    tokio::spawn(driver);
    for (url, expected) in [
        ("/", "site(Home)"),
        ("/?closed", "error 503"),
        ("/stuck", "site(error 504)"),
        ("/", "site(Home)"),
    ] {
        navigator.push(url).await;
        assert_eq!(navigator.state().page().unwrap().view(), expected);
    }
}
