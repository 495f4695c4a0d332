use std::future::pending;

use tower::layer::layer_fn;
use tower::util::{MapRequestLayer, MapResultLayer};
use tower::{ServiceBuilder, ServiceExt};
use tower_nav::{
    BeforeLayer, BoxError, Cancel, Location, NavigationRequest, Outcome, Redirect, Route, Router,
};

use crate::handlers::Wrapped;
use crate::support::{Trace, abandon, error, failing, logs, text, visit};

fn without_html(nav: NavigationRequest) -> NavigationRequest {
    match nav.location().path().strip_suffix(".html") {
        Some(path) => nav.rewrite(Location::parse(path).unwrap()),
        None => nav,
    }
}

#[tokio::test]
async fn a_layer_around_the_router_rewrites_the_url_and_keeps_the_data() {
    let route = Route::show(|nav| {
        Ok(format!(
            "{} {}",
            nav.param::<u32>("id")?,
            nav.get::<&str>()?
        ))
    });
    let router = Router::builder()
        .route("/books/:id", route)
        .build()
        .unwrap();
    let router = router
        .wrap(MapRequestLayer::new(without_html))
        .wrap(BeforeLayer::new(async |nav| {
            nav.insert("attached");
            Ok(())
        }));

    assert_eq!(visit(&router, "/books/7.html").await, "200 7 attached");
    assert_eq!(visit(&router, "/books/8").await, "200 8 attached");
}

#[tokio::test]
async fn a_layer_around_the_router_can_try_another_url_after_a_miss() {
    let router = Router::builder()
        .route("/en/about", text("about"))
        .build()
        .unwrap();
    let router = router.wrap(layer_fn(|inner: Router<String>| {
        tower_nav::step_fn(
            async move |nav| match inner.clone().oneshot(nav.clone()).await {
                Err(error) if error.status() == 404 => {
                    let english = Location::parse(&format!("/en{}", nav.location()))?;
                    Ok(inner.oneshot(nav.rewrite(english)).await?)
                }
                other => Ok(other?),
            },
        )
    }));

    assert_eq!(visit(&router, "/about").await, "200 about");
}

#[tokio::test]
async fn a_layer_inside_the_router_that_swaps_the_request_is_told_to_wrap() {
    let router = Router::builder()
        .layer(MapRequestLayer::new(without_html))
        .route("/about", text("about"))
        .build()
        .unwrap();

    let ended = visit(&router, "/about.html").await;
    assert!(
        ended.starts_with("failed 500") && ended.contains("Router::wrap"),
        "{ended}"
    );
}

/// Outermost is a layer that adds a finish hook, then the rewrite, then a guard.
fn guarded(trace: &Trace) -> Router<String> {
    let hooked = trace.clone();
    let layers = ServiceBuilder::new()
        .layer(BeforeLayer::new(async move |nav| {
            nav.on_finish(move |ending| hooked.push(format!("{ending:?}")));
            Ok(())
        }))
        .map_request(without_html)
        .layer(BeforeLayer::new(async |nav| match nav.location().path() {
            "/old" => Err(Redirect::to("/new").into()),
            "/stay" => Err(Cancel.into()),
            "/closed" => Err(error(503)),
            "/hang" => pending().await,
            _ => Ok(()),
        }));
    let router = Router::builder()
        .route("/new", text("new"))
        .inspect_errors(trace.listener());
    router.build().unwrap().wrap(layers)
}

#[tokio::test(start_paused = true)]
async fn a_navigation_that_ends_in_a_layer_around_the_router_is_reported_and_finished() {
    let trace = Trace::default();
    let router = guarded(&trace);
    for suffix in ["", ".html"] {
        for (path, ended, events) in [
            ("/new", "200 new", "Page(200)"),
            ("/old", "303 -> /new", "Redirected(303)"),
            ("/stay", "cancelled", "Cancelled"),
            (
                "/closed",
                "failed 503 Service Unavailable",
                "heard 503, Failed(503)",
            ),
        ] {
            assert_eq!(visit(&router, &format!("{path}{suffix}")).await, ended);
            assert_eq!(trace.take().join(", "), events, "{path}{suffix}");
        }
        abandon(&router, &format!("/hang{suffix}"), 10).await;
        assert_eq!(trace.take(), ["Dropped"]);
    }
}

#[tokio::test]
async fn an_error_that_passes_through_layers_around_the_router_is_reported_once() {
    let trace = Trace::default();
    let router = Router::builder()
        .route("/", failing(502))
        .inspect_errors(trace.listener());
    let wrapping = ServiceBuilder::new()
        .map_err(|error: BoxError| Wrapped(error))
        .buffer(1);
    let router = router.build().unwrap().wrap(wrapping);

    assert_eq!(logs::during(visit(&router, "/")).await.len(), 1);
    assert_eq!(trace.take(), ["heard 502"]);
}

#[tokio::test]
async fn a_rewrite_whose_slash_is_corrected_unseen_finishes_as_a_page() {
    let trace = Trace::default();
    assert_eq!(visit(&guarded(&trace), "/new/.html").await, "200 new");
    assert_eq!(trace.take(), ["Page(200)"]);
}

#[tokio::test]
async fn a_redirect_that_a_layer_gives_as_its_outcome_is_checked_like_any_other() {
    tower_nav::path!(Book = "/books/:title" { title: String });
    let book = |title: &str| Book {
        title: title.into(),
    };
    for (redirect, expected) in [
        (Redirect::to("/login"), "303 -> /app/login"),
        (Redirect::to("b").permanent(), "308 -> /app/b"),
        (Redirect::to(book("emma")), "303 -> /app/books/emma"),
        (Redirect::external("mailto:a@b"), "303 -> mailto:a@b"),
        (Redirect::to("//other.example"), "failed 400"),
        (Redirect::external("javascript:go()"), "failed 400"),
        (Redirect::to(book("")), "failed 500"),
    ] {
        let answer = Outcome::<String>::Redirect(redirect);
        let router = Router::builder().base("/app").build().unwrap();
        let router = router.wrap(MapResultLayer::new(move |_| Ok::<_, BoxError>(answer)));
        let ended = visit(&router, "/app/a").await;
        assert!(ended.starts_with(expected), "{ended}, not {expected}");
    }
}
