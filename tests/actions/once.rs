//! An action runs once, and to its end.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, mpsc};

use futures_util::FutureExt;
use tokio::sync::oneshot;
use tower::limit::ConcurrencyLimitLayer;
use tower::retry::RetryLayer;
use tower::timeout::TimeoutLayer;
use tower::util::{MapErrLayer, MapRequestLayer};
use tower::{Layer, ServiceBuilder, ServiceExt};
use tower_nav::http::header::{ETAG, SET_COOKIE};
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, Html, Invalid, NavigationRequest, Route, Router, Scope, Submission, action_fn,
};

use crate::support::http::{html, post, service, value};
use crate::support::{Retries, Trace, error, logs, ms, refuse, sleep, submit, text};

const RUN: [&str; 2] = ["begun", "ended"];

async fn hang_up(router: &Router<String>, after: u64) {
    let submitting = tokio::time::timeout(ms(after), submit(router, "/", &[]));
    assert!(submitting.await.is_err());
}

#[tokio::test(start_paused = true)]
async fn no_retry_runs_it_again_wherever_that_stands() {
    let trace = Trace::default();
    let (retry, action) = (
        RetryLayer::new(Retries(3)),
        trace.action(|| Err(error(503))),
    );
    let plain = || Router::builder().route("/", text("").action(action.clone()));
    let on_the_action = retry.layer(action_fn(action.clone()));
    let around_the_router = ServiceBuilder::new()
        .layer(retry.clone())
        .layer(MapErrLayer::new(BoxError::from));

    for router in [
        plain().layer(retry.clone()).build(),
        plain().build().map(|it| it.wrap(around_the_router)),
        Router::builder()
            .route("/", text("").action_service(on_the_action))
            .build(),
    ] {
        let answer = submit(&router.unwrap(), "/", &[]).await;
        assert!(answer.starts_with("failed 503"), "{answer}");
        assert_eq!(trace.take(), RUN);
    }
}

#[tokio::test(start_paused = true)]
async fn a_retry_after_a_timeout_waits_for_the_action_that_is_running() {
    let trace = Trace::default();
    let router = Router::builder()
        .layer(RetryLayer::new(Retries(5)))
        .layer(TimeoutLayer::new(ms(30)))
        .route("/", text("").action(trace.action(|| Ok(()))));
    assert_eq!(submit(&router.build().unwrap(), "/", &[]).await, "303 -> /");
    assert_eq!(trace.take(), RUN);
}

#[tokio::test(start_paused = true)]
async fn a_timeout_on_the_action_itself_ends_it_for_good() {
    let trace = Trace::default();
    let action = ServiceBuilder::new()
        .retry(Retries(2))
        .timeout(ms(30))
        .service(action_fn(trace.action(|| Ok(()))));
    let router = Router::builder().route("/", text("").action_service(action));
    let answer = submit(&router.build().unwrap(), "/", &[]).await;
    assert!(answer.contains("cut short"), "{answer}");
    sleep(500).await;
    assert_eq!(trace.take(), ["begun"]);
}

#[tokio::test]
async fn a_retry_before_the_action_still_finds_the_body() {
    let has_failed = Arc::new(AtomicBool::new(false));
    let route = html("").action(async |nav, ()| {
        assert_eq!(nav.submission().value("a"), Some("b"));
        Ok(())
    });
    let router = Router::builder()
        .layer(RetryLayer::new(Retries(1)))
        .before(async move |_| match has_failed.swap(true, SeqCst) {
            true => Ok(()),
            false => Err(error(503)),
        })
        .route("/", route);
    assert_eq!(post(&service(router), "/", "a=b").await.status, 303);
}

#[tokio::test]
async fn its_cookie_goes_out_once_and_last_however_the_rest_ends() {
    let cookie = |text| move |nav: &NavigationRequest| nav.append_header(SET_COOKIE, value(text));
    let builder = || {
        let route = Route::fetch(async |_| Err::<(), _>(error(503)))
            .show(|_, ()| Html::default())
            .before(async move |nav| {
                cookie("session=renewed")(&nav);
                Ok(())
            })
            .action(async move |nav, ()| {
                cookie("session=ended")(&nav);
                Err::<(), _>(Invalid::form("No.").into())
            });
        Router::builder().route("/", route)
    };
    let retry = RetryLayer::new(Retries(2));
    let around = ServiceBuilder::new()
        .layer(retry.clone())
        .layer(MapErrLayer::new(BoxError::from))
        .layer(MapRequestLayer::new(|nav: NavigationRequest| {
            nav.rewrite(nav.location().clone())
        }));

    for service in [
        service(builder()),
        service(builder().layer(retry)),
        HttpService::new(builder().build().unwrap().wrap(around)),
    ] {
        let reply = post(&service, "/", "").await;
        assert_eq!(reply.status, 503);
        assert_eq!(
            reply.header("set-cookie"),
            ["session=renewed", "session=ended"]
        );
    }
}

#[tokio::test(start_paused = true)]
async fn after_a_hang_up_it_goes_on_with_its_scope_state_open() {
    let trace = Trace::default();
    let (opened, closed, writing) = (trace.clone(), trace.clone(), trace.clone());
    let route = text("").action(async move |nav, ()| {
        writing.push("first write");
        sleep(100).await;
        nav.get::<Trace>()?.push("second write");
        Ok(())
    });
    let scope = Scope::new()
        .state_with_close(async |_| Ok(opened), move |_| closed.push("closed"))
        .route("/", route);
    let router = Router::builder().nest("", scope).on_finish(trace.finish());

    hang_up(&router.build().unwrap(), 50).await;
    assert_eq!(trace.take(), ["first write", "Dropped"]);
    sleep(100).await;
    assert_eq!(trace.take(), ["second write", "closed"]);
}

#[tokio::test(start_paused = true)]
async fn a_timeout_around_the_route_answers_and_lets_it_finish() {
    let trace = Trace::default();
    let route = text("").action(trace.action(|| Ok(())));
    let router = Router::builder()
        .layer(TimeoutLayer::new(ms(30)))
        .route("/", route);
    let answer = submit(&router.build().unwrap(), "/", &[]).await;
    assert!(answer.contains("timed out"), "{answer}");
    sleep(100).await;
    assert_eq!(trace.take(), RUN);
}

#[tokio::test(start_paused = true)]
async fn a_failure_that_nobody_waits_for_is_logged_and_a_refusal_is_not() {
    let rows: [(fn() -> _, _); 3] = [
        (|| Err("the disk is full".into()), 1),
        (|| panic!("the disk is full"), 1),
        (refuse, 0),
    ];
    for (result, count) in rows {
        let route = text("").action(Trace::default().action(result));
        let router = Router::builder().route("/", route).build().unwrap();
        hang_up(&router, 50).await;
        let logged = logs::during(sleep(100)).await;
        assert_eq!(logged.len(), count);
        assert!(logged.iter().all(|line| line.contains("the disk is full")));
    }
}

#[tokio::test(start_paused = true)]
async fn one_that_has_not_begun_never_does() {
    let trace = Trace::default();
    let action = ConcurrencyLimitLayer::new(1).layer(action_fn(trace.action(|| Ok(()))));
    let router = Router::builder().route("/", text("").action_service(action));
    let router = router.build().unwrap();

    // The second is waiting for the permit of the first.
    tokio::join!(hang_up(&router, 50), hang_up(&router, 50));
    sleep(500).await;
    assert_eq!(trace.take(), RUN);
}

#[test]
fn it_needs_no_runtime_not_even_to_outlive_its_request() {
    let (resume, resumed) = oneshot::channel::<()>();
    let (resumed, (end, ended)) = (resumed.map(drop).shared(), mpsc::channel());
    let slow = text("").action(async move |_, ()| {
        resumed.await;
        Ok(end.send(())?)
    });
    let quick = text("").action(async |_, ()| Ok(()));
    let router = Router::builder().route("/", quick).route("/slow", slow);
    let router = router.build().unwrap();

    assert_eq!(
        submit(&router, "/", &[]).now_or_never().unwrap(),
        "303 -> /"
    );
    assert_eq!(submit(&router, "/slow", &[]).now_or_never(), None);
    resume.send(()).unwrap();
    ended.recv_timeout(ms(60_000)).unwrap();
}

#[tokio::test]
async fn its_other_headers_go_with_its_failure_like_those_of_any_step() {
    let route = html("").action(async |nav, form: Submission| {
        nav.set_header(ETAG, value("1"));
        form.value("fail").map_or(Ok(()), |_| Err(error(409)))
    });
    let service = service(Router::builder().route("/", route));
    assert_eq!(post(&service, "/", "").await.header("etag"), ["1"]);
    assert_eq!(post(&service, "/", "fail").await.header("etag"), [""; 0]);
}

#[tokio::test]
async fn a_request_is_freed_though_its_action_attaches_a_copy_of_it() {
    let witness = Arc::new(());
    let route = text("").action(async |nav, ()| {
        let copy = nav.detach();
        assert_eq!(copy.submission().value("a"), Some("b"));
        nav.insert(copy);
        Ok(())
    });
    let router = Router::builder().route("/", route).build().unwrap();
    let nav = NavigationRequest::parse("/")
        .unwrap()
        .with_submission([("a", "b")]);
    nav.insert(witness.clone());
    router.oneshot(nav).await.unwrap();
    assert_eq!(Arc::strong_count(&witness), 1);
}
