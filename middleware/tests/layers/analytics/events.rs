use std::collections::BTreeMap;

use axum::http::Request;
use tower::ServiceExt;
use tower_nav::{
    Cancel, Cause, Ending, Html, NavigationRequest, Redirect, Route, Router, StatusCode,
};
use tower_nav_middleware::retry::{RetryLayer, RetryPolicy};

use super::*;

/// The events that `visit` causes.
async fn events_with(
    builder: AnalyticsBuilder,
    visit: impl AsyncFnOnce(&Router<Html>),
) -> Vec<Event> {
    let (analytics, batches) = recording(builder, 0);
    let router = Router::builder()
        .layer(RetryLayer::new(RetryPolicy::new()))
        .layer(analytics.clone())
        .route("/", text("Home").layer(analytics.clone()))
        .route(
            "/books/:id",
            Route::fetch_service(Upstream::counting()).show(show_text),
        )
        .route(
            "/old",
            text("").before(async |_| Err(Redirect::to("/books/1").into())),
        )
        .route(
            "/form",
            text("").action(async |_, _: BTreeMap<String, u8>| Ok(())),
        )
        .route("/stay", text("").before(async |_| Err(Cancel.into())))
        .route("/broken", text("").before(async |_| Err(failure(503))))
        .error_view(StatusCode::SERVICE_UNAVAILABLE, |_, _| Html::text("Sorry"))
        .build()
        .unwrap();
    visit(&router).await;
    analytics.handle().flush().await;
    batches.all().concat()
}

async fn events(visit: impl AsyncFnOnce(&Router<Html>)) -> Vec<Event> {
    events_with(AnalyticsLayer::builder(), visit).await
}

async fn follow_a_link(router: &Router<Html>) {
    get_with(
        router,
        "/books/7?token=a",
        &[("referer", "https://a.example/find?q=b#c")],
    )
    .await;
}

#[tokio::test(start_paused = true)]
async fn an_event_has_the_pattern_referrer_cause_outcome_status_and_duration() {
    let events = events(follow_a_link).await;
    let mut json = serde_json::to_value(&events).unwrap();
    assert!(json[0]["unix_time_ms"].take().as_u64().unwrap() > 1_700_000_000_000);
    let expected = serde_json::json!([{
        "version": 1, "pattern": "/books/:id", "url": "/books/7",
        "referrer": "https://a.example/find", "cause": "request", "outcome": "page", "status": 200,
        "page_view": true, "unix_time_ms": null, "duration_ms": 100.0,
    }]);
    assert_eq!(json, expected);
    assert_eq!(
        (events[0].status(), events[0].duration()),
        (Some(StatusCode::OK), ms(100))
    );
}

#[tokio::test(start_paused = true)]
async fn query_strings_are_kept_only_when_asked_for() {
    let events = events_with(AnalyticsLayer::builder().include_query(true), follow_a_link).await;
    assert_eq!(events[0].url(), "/books/7?token=a");
    assert_eq!(events[0].referrer(), Some("https://a.example/find?q=b"));
}

#[tokio::test(start_paused = true)]
async fn every_navigation_gives_one_event_even_if_it_is_retried_or_passes_the_layer_twice() {
    let events = events(async |router| {
        for url in ["/", "/old", "/stay", "/broken", "/nope"] {
            get(router, url).await;
        }
    })
    .await;
    let seen: Vec<_> = events
        .iter()
        .map(|it| (it.pattern(), it.ending()))
        .collect();
    let expected = [
        (Some("/"), Ending::Page(StatusCode::OK)),
        (Some("/old"), Ending::Redirected(StatusCode::SEE_OTHER)),
        (Some("/stay"), Ending::Cancelled),
        (
            Some("/broken"),
            Ending::Page(StatusCode::SERVICE_UNAVAILABLE),
        ),
        (None, Ending::Failed(StatusCode::NOT_FOUND)),
    ];
    assert_eq!(seen, expected);
}

#[tokio::test(start_paused = true)]
async fn cancelled_abandoned_and_overtaken_navigations_are_marked() {
    let events = events(async |router| {
        get(router, "/stay").await;
        assert!(
            tokio::time::timeout(ms(10), get(router, "/books/1"))
                .await
                .is_err()
        );
        let navigator = client(router, "/").await;
        drop(navigator.push("/books/2"));
        pass(10).await;
        navigator.push("/books/3").await;
    })
    .await;
    let cancelled = events.iter().filter(|it| it.is_cancelled()).map(Event::url);
    assert_eq!(
        cancelled.collect::<Vec<_>>(),
        ["/stay", "/books/1", "/books/2"]
    );
    let viewed = events.iter().filter(|it| it.is_page_view()).map(Event::url);
    assert_eq!(viewed.collect::<Vec<_>>(), ["/", "/books/3"]);
}

#[tokio::test(start_paused = true)]
async fn in_a_client_each_hop_of_a_redirect_is_an_event_and_the_last_is_the_page_view() {
    let events =
        events(async |router| drop(client(router, "/?q=a").await.push("/old").await)).await;
    let seen = events
        .iter()
        .map(|it| (it.url(), it.referrer(), it.cause(), it.is_page_view()));
    let expected = [
        ("/", None, Cause::Load, true),
        ("/old", Some("/"), Cause::Push, false),
        ("/books/1", Some("/"), Cause::Push, true),
    ];
    assert_eq!(seen.collect::<Vec<_>>(), expected);
}

#[tokio::test(start_paused = true)]
async fn preloads_prefetches_and_head_requests_are_not_page_views() {
    let events = events(async |router| {
        get_with(router, "/books/1", &[("sec-purpose", "prefetch;prerender")]).await;
        send(
            router,
            Request::head("/books/2").body(String::new()).unwrap(),
        )
        .await;
        let navigator = client(router, "/").await;
        navigator.preload("/books/3");
        navigator.preload("/books/4");
        pass(200).await;
        navigator.push("/books/4").await;
    })
    .await;
    let seen: Vec<_> = events
        .iter()
        .map(|it| (it.url(), it.is_page_view()))
        .collect();
    assert_eq!(seen, [("/books/2", false), ("/", true), ("/books/4", true)]);
}

#[tokio::test(start_paused = true)]
async fn long_urls_and_referrers_are_cut() {
    let long = "/a".repeat(4000);
    let events =
        events(async |router| drop(get_with(router, &long, &[("referer", &long)]).await)).await;
    assert_eq!(
        (events[0].url(), events[0].referrer()),
        (&long[..2048], Some(&long[..2048]))
    );
}

#[tokio::test(start_paused = true)]
async fn a_request_for_an_icon_or_a_script_is_no_page_view() {
    for (headers, is_page_view) in [
        (&[("sec-fetch-dest", "image")][..], false),
        (&[("sec-fetch-dest", "script"), ("accept", "*/*")], false),
        (&[("accept", "image/avif,image/webp,*/*;q=0.8")], false),
        (&[("sec-fetch-dest", "document")], true),
        (
            &[("sec-fetch-dest", "empty"), ("accept", "text/html")],
            true,
        ),
        (&[("accept", "*/*")], true),
    ] {
        let events = events(async |router| drop(get_with(router, "/", headers).await)).await;
        assert_eq!(events[0].is_page_view(), is_page_view, "{headers:?}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_submission_is_no_page_view_and_has_none_of_its_fields() {
    let events = events(async |router| {
        let navigator = client(router, "/").await;
        navigator.submit("/form", [("pin", "hunter2")]).await;
        navigator.submit("/form", [("pin", "7")]).await;
        send(router, Request::post("/form").body(String::new()).unwrap()).await;
    })
    .await;
    let summary = |it: &Event| (it.cause(), it.status().unwrap().as_u16(), it.is_page_view());
    assert_eq!(
        Vec::from_iter(events[1..].iter().map(summary)),
        [
            (Cause::Submit, 422, false),
            (Cause::Submit, 303, false),
            (Cause::Push, 200, true),
            (Cause::Submit, 303, false),
        ]
    );
    assert!(!format!("{events:?}").contains("hunter2"));
}

#[tokio::test(start_paused = true)]
async fn an_event_has_the_status_that_a_layer_around_the_router_gave() {
    let events = events(async |router| drop(get(&not_modified(router), "/").await)).await;
    assert_eq!(
        Vec::from_iter(events.iter().map(Event::status)),
        [Some(StatusCode::NOT_MODIFIED)]
    );
}

#[tokio::test(start_paused = true)]
async fn of_two_urls_that_a_layer_around_the_router_tries_the_last_is_counted() {
    let or_book = tower::layer::layer_fn(|router: Router<Html>| {
        service_fn(move |nav: NavigationRequest| {
            let (first, second) = (router.clone().oneshot(nav.clone()), router.clone());
            let book = nav.rewrite(nav.location().with_path("/books/7"));
            first.then(|_| second.oneshot(book))
        })
    });
    let events =
        events(async |router| drop(get(&router.clone().wrap(or_book), "/none").await)).await;
    let seen = Vec::from_iter(events.iter().map(|it| (it.pattern(), it.status())));
    assert_eq!(seen, [(Some("/books/:id"), Some(StatusCode::OK))]);
}

#[tokio::test(start_paused = true)]
async fn a_router_that_a_detached_request_passes_leaves_the_pages_event_alone() {
    let (analytics, batches) = recording(AnalyticsLayer::builder(), 0);
    let inner = only(text("").layer(analytics.clone()));
    let route = Route::fetch(async |nav| {
        let copy = nav.detach().rewrite(nav.location().with_path("/inner"));
        Ok(inner.oneshot(copy).await.map(drop)?)
    });
    let router = only(route.show(|_, ()| Html::default()).layer(analytics.clone()));

    get(&router, "/outer").await;
    analytics.handle().flush().await;
    let events = batches.all().concat();
    assert_eq!(Vec::from_iter(events.iter().map(Event::url)), ["/outer"]);
}

#[tokio::test(start_paused = true)]
async fn around_the_router_it_records_what_the_visitor_got() {
    let (analytics, batches) = recording(AnalyticsLayer::builder(), 0);
    let router = with_outer_layers().wrap(analytics.clone());
    visit_inside_outer_layers(&router).await;
    client(&router, "/b/7").await;
    analytics.handle().flush().await;

    let describe = |it: &Event| {
        format!(
            "{} {:?} {:?} {}",
            it.url(),
            it.pattern(),
            it.ending(),
            it.is_page_view()
        )
    };
    let expected = [
        r#"/books/7 Some("/books/:id") Page(200) true"#,
        r#"/b/7 Some("/books/:id") Page(200) true"#,
        "/old None Redirected(303) false",
        r#"/books/7 Some("/books/:id") Failed(403) false"#,
        r#"/books/7 Some("/books/:id") Failed(405) false"#,
        r#"/b/7 Some("/books/:id") Page(200) true"#,
    ];
    assert_eq!(
        Vec::from_iter(batches.all().concat().iter().map(describe)),
        expected
    );
}
