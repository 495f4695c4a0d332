//! The layers around a route with an action.

use axum::http::Request;
use tower::{Layer, ServiceExt};
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, Html, Invalid, Layout, NavigationRequest, Redirect, Route, Router, StatusCode,
    Submission, action_fn,
};
use tower_nav_middleware::auth::{SessionLayer, Visitor, require_login};
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::flash::{Flash, FlashLayer};
use tower_nav_middleware::timeout::TimeoutLayer;

use crate::support::*;

async fn post(router: &Router<Html>, url: &str) -> axum::http::Response<impl Sized> {
    let request = Request::post(url).body(String::new()).unwrap();
    HttpService::new(router.clone())
        .oneshot(request)
        .await
        .unwrap()
}

async fn refuse(_: NavigationRequest, (): ()) -> Result<(), BoxError> {
    Err(Invalid::form("No.").into())
}

#[tokio::test(start_paused = true)]
async fn no_cache_answers_in_place_of_an_action() {
    let runs = Log::new();
    let log = runs.clone();
    let action = action_fn(async move |_, ()| {
        log.push(());
        Ok(())
    });
    let route = text("form").action_service(CacheLayer::public().layer(action));
    let router = only(route).wrap(CacheLayer::public());

    for count in 1..=3 {
        assert_eq!(get(&router, "/").await.text(), "form");
        assert_eq!(post(&router, "/").await.status(), 303);
        assert_eq!(runs.all().len(), count);
    }
}

fn refusing() -> Router<Html> {
    let fetch =
        Route::fetch(async |nav| Ok(nav.submission().form_error().unwrap_or("-").to_owned()));
    only(
        fetch
            .layer(CacheLayer::public())
            .show(show_text)
            .action(refuse),
    )
}

#[tokio::test(start_paused = true)]
async fn a_refused_form_is_fetched_afresh_and_never_kept() {
    let router = refusing();
    let navigator = client(&router, "/").await;

    navigator.submit("/", Submission::default()).await;
    assert_eq!(shown(&navigator), "No.");
    assert_eq!(get(&router, "/").await.text(), "-");
}

#[tokio::test(start_paused = true)]
async fn nor_is_one_that_a_client_takes_over() {
    let router = refusing();
    let served = send(&router, Request::post("/").body(String::new()).unwrap()).await;
    let navigator = client_with_hand_off(&router, "/", &served.hand_off()).await;
    assert_eq!(shown(&navigator), "No.");
    assert_eq!(get(&router, "/").await.text(), "-");
}

#[tokio::test(start_paused = true)]
async fn in_a_client_the_page_after_a_success_passes_the_cache_by() {
    let upstream = Upstream::counting();
    let list = Route::fetch_service(upstream.clone()).layer(CacheLayer::public());
    let form = text("").action(async |_, ()| Ok(Redirect::to("/list")));
    let router = Router::builder()
        .route("/list", list.show(show_text))
        .route("/", form);
    let navigator = client(&router.build().unwrap(), "/list").await;

    navigator.submit("/", Submission::default()).await;
    assert_eq!(upstream.calls(), 2);
    navigator.push("/").await;
    navigator.push("/list").await;
    assert_eq!(upstream.calls(), 2);
}

fn flashing() -> Router<Html> {
    let route = text("").action(async |nav, ()| {
        pass(100).await;
        Flash::success("Saved").send(&nav);
        Ok(())
    });
    let layout = Layout::show(|frame, _| {
        Html::text(Flash::received(frame.request()).map_or("-".into(), |it| it.text().to_owned()))
    });
    let router = Router::builder().layer(FlashLayer::new()).layout(layout);
    router
        .route("/", route)
        .route("/other", text(""))
        .build()
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn an_action_sends_its_flash_even_if_the_visitor_has_moved_on() {
    let cookie = post(&flashing(), "/").await.headers()["set-cookie"].clone();
    assert_eq!(cookie, Flash::success("Saved").to_set_cookie());

    let navigator = client(&flashing(), "/").await;
    navigator.submit("/", Submission::default()).await;
    assert_eq!(shown(&navigator), "Saved");

    drop(navigator.submit("/", Submission::default()));
    pass(10).await;
    navigator.push("/other").await;
    assert_eq!(shown(&navigator), "-");
    pass(100).await;
    assert_eq!(shown(&navigator), "Saved");
}

#[tokio::test]
async fn the_login_page_leads_back_only_to_a_route_that_has_a_page() {
    struct Nobody;
    impl Visitor for Nobody {}
    let router = Router::builder()
        .layer(SessionLayer::new(async |_| Ok(None::<Nobody>)))
        .before(require_login)
        .route("/edit", text("").action(refuse))
        .route("/delete", Route::without_page().action(refuse));
    let router = router.build().unwrap();
    for (url, location) in [("/edit", "/login?next=%2Fedit"), ("/delete", "/login")] {
        assert_eq!(post(&router, url).await.headers()["location"], location);
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_page_that_was_fetched_before_its_action_ended_is_refreshed() {
    let saved = Log::new();
    let read = saved.clone();
    let layout = Layout::fetch(async move |_| {
        let count = read.all().len();
        pass(50).await;
        Ok(count)
    });
    let action = async move |_, form: Submission| {
        form.value("title").ok_or(Invalid::default())?;
        pass(20).await;
        saved.push(());
        Ok(())
    };
    let limit = TimeoutLayer::new(ms(10));
    let router = Router::builder()
        .layout(layout.show(|frame, _| Html::text(frame.data().to_string())))
        .error_view(StatusCode::GATEWAY_TIMEOUT, |_, _| Html::default())
        .route("/", text("").action(action).layer(limit));
    let navigator = client(&router.build().unwrap(), "/").await;

    // The page that it replaces is a refused form, which is itself never refreshed.
    navigator.submit("/", [("other", "")]).await;
    navigator.submit("/", [("title", "Emma")]).await;
    pass(100).await;
    assert_eq!(shown(&navigator), "1");
}

#[tokio::test(start_paused = true)]
async fn a_message_of_success_is_not_sent_if_a_layer_around_the_action_then_fails() {
    let commit = tower_nav::around(async |nav, next| {
        let success = next.run(nav.clone()).await?;
        pass(100).await;
        nav.location()
            .query()
            .map_or(Ok(success), |_| Err(failure(503)))
    });
    let show =
        Route::show(|nav| Html::text(Flash::received(&nav).as_ref().map_or("-", Flash::text)));
    let route =
        show.action(async |nav, ()| Ok(()).inspect(|()| Flash::success("Saved").send(&nav)));
    let router = Router::builder()
        .layer(FlashLayer::new())
        .action_layer(commit)
        .route("/", route);
    let router = router.build().unwrap();

    for (url, expected) in [("/", "Saved"), ("/?full", "-")] {
        let answer = send(&router, Request::post(url).body(String::new()).unwrap()).await;
        assert_eq!(answer.header("set-cookie").is_some(), expected == "Saved");

        let navigator = client(&router, "/").await;
        navigator.submit(url, Submission::default()).await;
        if expected == "-" {
            navigator.refresh().await;
        }
        assert_eq!(shown(&navigator), expected);
    }
}
