use std::time::Duration;

use tokio::time::Instant;
use tower::Layer;
use tower_nav::{Html, Page, Redirect, Route, Router, Scope, StatusCode, after_fn, step_fn};
use tower_nav_middleware::timeout::{Elapsed, TimeoutLayer};

use crate::support::*;

#[tokio::test(start_paused = true)]
async fn a_slow_fetch_is_a_504_at_the_limit_and_is_dropped() {
    let (upstream, begun) = (Upstream::counting(), Instant::now());
    let answer = get(&upstream.behind(TimeoutLayer::new(ms(40))), "/").await;
    assert_eq!((answer.status, begun.elapsed()), (504, ms(40)));
    pass(1000).await;
    assert_eq!(upstream.answered.all(), [0; 0]);
}

#[tokio::test(start_paused = true)]
async fn a_result_an_error_and_a_redirect_in_time_pass_unchanged() {
    let router = Upstream::new(|call, _| match call {
        1 => Ok("Emma".into()),
        2 => Err(failure(404)),
        _ => Err(Redirect::to("/there").into()),
    })
    .behind(TimeoutLayer::new(Duration::MAX));
    assert_eq!(get(&router, "/").await.text(), "Emma");
    assert_eq!(get(&router, "/").await.status, 404);
    assert_eq!(get(&router, "/").await.header("location"), Some("/there"));
}

#[tokio::test(start_paused = true)]
async fn it_goes_around_a_filter_a_show_an_after_filter_and_a_scope() {
    let limit = TimeoutLayer::new(ms(40));
    let filter = step_fn(async |_| {
        pass(100).await;
        Ok(())
    });
    let after = after_fn(async |_, page| {
        pass(100).await;
        Ok(page)
    });
    let show = step_fn(async |_| {
        pass(100).await;
        Ok(Page::new(Html::text("Late")))
    });
    let slow = Route::fetch_service(Upstream::counting()).show(show_text);
    let router = Router::builder()
        .route("/filter", text("").before_service(limit.layer(filter)))
        .route("/show", Route::show_service(limit.layer(show)))
        .route("/after", text("").after_service(limit.layer(after)))
        .nest("/scope", Scope::new().layer(limit).route("/", slow))
        .error_view(StatusCode::GATEWAY_TIMEOUT, |_, _| Html::text("Too slow"))
        .build()
        .unwrap();
    for url in ["/filter", "/show", "/after", "/scope"] {
        let answer = get(&router, url).await;
        assert_eq!((answer.status, &*answer.text()), (504, "Too slow"), "{url}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_handler_can_tell_it_from_an_upstreams_own_504() {
    let route = Route::fetch_service(Upstream::counting())
        .layer(TimeoutLayer::new(ms(40)))
        .show(show_text)
        .on_error(async |_, error| {
            let elapsed = error.find::<Elapsed>().ok_or("not a timeout")?;
            Ok(Page::new(Html::text(elapsed.to_string())))
        });
    assert_eq!(
        get(&only(route), "/").await.text(),
        "no answer within 40 ms"
    );
}
