//! Actions that outlive their requests: waiting for them, their bound, and their context.

use std::convert::Infallible;
use std::future::pending;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, mpsc};

use futures_util::{FutureExt, StreamExt, stream};
use tokio::sync::Semaphore;
use tower::retry::RetryLayer;
use tower::{ServiceBuilder, ServiceExt};
use tower_nav::http::header::SET_COOKIE;
use tower_nav::server::HttpService;
use tower_nav::{Html, NavigationRequest, Router, action_fn, around};
use tracing::Instrument;

use crate::support::http::{form, get, html, post, send, service, value};
use crate::support::{Retries, Trace, error, logs, ms, sleep};

fn hang_up(service: &HttpService, uri: &str) {
    assert!(
        service
            .clone()
            .oneshot(form(uri, ""))
            .now_or_never()
            .is_none()
    );
}

#[tokio::test(start_paused = true)]
async fn a_server_can_wait_for_its_actions_with_or_without_their_visitors() {
    let trace = Trace::default();
    let router = Router::builder().route("/", html("").action(trace.action(|| Ok(()))));
    let router = router.build().unwrap();
    let service = HttpService::new(router.clone());
    router.actions_ended().now_or_never().unwrap();

    hang_up(&service, "/");
    sleep(50).await;
    let mut attended = Box::pin(post(&service, "/", ""));
    assert!((&mut attended).now_or_never().is_none());
    assert!(
        tokio::time::timeout(ms(70), router.actions_ended())
            .await
            .is_err()
    );
    assert_eq!(trace.take(), ["begun", "begun", "ended"]);
    drop(attended);
    router.actions_ended().await;
    assert_eq!(trace.take(), ["ended"]);
}

#[test]
fn one_that_is_cut_off_is_logged_with_its_route() {
    let route = html("").action(async |_, ()| pending::<Result<(), _>>().await);
    let service = service(Router::builder().route("/books/:id", route));
    let logged = logs::during(async {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .build()
            .unwrap();
        runtime.block_on(async { hang_up(&service, "/books/7") });
    });
    let [line] = &logged.now_or_never().unwrap()[..] else {
        panic!()
    };
    assert!(
        line.contains("ERROR") && line.contains("`/books/:id` was cut off"),
        "{line}"
    );
}

#[tokio::test]
async fn past_the_bound_a_submission_is_a_503_with_its_body_unread_and_pages_are_served() {
    let (gate, trace) = (Arc::new(Semaphore::new(0)), Trace::default());
    let (own, begun) = (gate.clone(), trace.clone());
    let route = html("page").action(async move |_, ()| {
        begun.push("begun");
        Ok(own.acquire().await.map(drop)?)
    });
    let router = Router::builder().route("/", route).build().unwrap();
    let service = HttpService::new(router.clone());
    logs::install();
    for _ in 0..5000 {
        drop(service.clone().oneshot(form("/", "a=1")).now_or_never());
    }
    assert_eq!(trace.take().len(), 100);

    let unread = stream::poll_fn(|_| -> std::task::Poll<Option<Result<String, Infallible>>> {
        panic!("read")
    });
    let refused = send(
        &service,
        form("/", "").map(|_| axum::body::Body::from_stream(unread)),
    )
    .await;
    assert_eq!(
        (refused.status, refused.header("retry-after")),
        (503, vec!["5"])
    );
    assert_eq!(get(&service, "/").await.status, 200);

    gate.add_permits(1);
    router.actions_ended().await;
    assert_eq!(post(&service, "/", "").await.status, 303);
}

#[test]
fn one_that_is_dropped_outside_a_runtime_can_sleep() {
    let ((wake, woken), (done, is_done)) = (tokio::sync::watch::channel(()), mpsc::channel());
    let route = html("").action(async move |_, ()| {
        woken.clone().changed().await?;
        sleep(1).await;
        Ok(done.send(())?)
    });
    hang_up(&service(Router::builder().route("/", route)), "/");
    wake.send(()).unwrap();
    is_done.recv().unwrap();
}

#[tokio::test(start_paused = true)]
async fn its_span_follows_it_and_an_action_layer_can_carry_a_task_local() {
    tokio::task_local!(static TENANT: &'static str);
    let route = html("").action(async |_, ()| {
        sleep(10).await;
        tracing::warn!(tenant = TENANT.get());
        Ok(())
    });
    let carry = around(async |nav, next| TENANT.scope(TENANT.get(), next.run(nav)).await);
    let router = Router::builder()
        .action_layer(carry)
        .route("/", route)
        .build()
        .unwrap();
    let logged = logs::during(async {
        let mut request = Box::pin(HttpService::new(router.clone()).oneshot(form("/", "")));
        let polling = TENANT.scope(
            "acme",
            (&mut request).instrument(tracing::warn_span!("request_7")),
        );
        assert!(polling.now_or_never().is_none());
        drop(request);
        router.actions_ended().await;
    });
    let [line] = &logged.await[..] else { panic!() };
    assert!(
        line.contains("request_7") && line.contains("acme"),
        "{line}"
    );
}

#[tokio::test]
async fn a_retry_after_a_failed_commit_saves_the_row_or_gives_an_error() {
    for (is_repeatable, status, expected) in [
        (false, 500, &["insert", "failed"][..]),
        (true, 303, &["insert", "failed", "insert", "committed"]),
    ] {
        let (trace, has_failed) = (Trace::default(), Arc::new(AtomicBool::new(false)));
        let own = trace.clone();
        let transaction = around(async move |nav, next| {
            let () = next.run(nav).await?;
            let commits = has_failed.swap(true, SeqCst);
            own.push(if commits { "committed" } else { "failed" });
            if commits { Ok(()) } else { Err(error(503)) }
        });
        let own = trace.clone();
        let action = action_fn(async move |nav: NavigationRequest, ()| {
            own.push("insert");
            nav.append_header(SET_COOKIE, value("saved=1"));
            Ok(())
        });
        let action = if is_repeatable {
            action.repeatable()
        } else {
            action
        };
        let stack = ServiceBuilder::new()
            .layer(RetryLayer::new(Retries(2)))
            .layer(transaction);
        let router =
            Router::<Html>::builder().route("/", html("").action_service(stack.service(action)));
        let reply = post(&service(router), "/", "").await;
        assert_eq!(
            (reply.status, reply.header("set-cookie").len()),
            (status, is_repeatable.into())
        );
        assert_eq!(trace.take(), expected);
    }
}

#[tokio::test]
async fn a_body_that_stalls_is_a_408_and_runs_no_action() {
    let trace = Trace::default();
    let route = html("").action(trace.action(|| Ok(())));
    let service = service(Router::builder().max_form_pause(ms(1)).route("/", route));
    let body = stream::iter([Ok::<_, Infallible>("a=1")]).chain(stream::pending());
    let reply = send(
        &service,
        form("/", "").map(|_| axum::body::Body::from_stream(body)),
    )
    .await;
    assert_eq!(
        (reply.status, reply.text()),
        (408, "No more of the form arrived for 1ms.\n")
    );
    assert!(trace.take().is_empty());
}

#[tokio::test(start_paused = true)]
async fn one_that_outlives_a_timeout_counts_until_it_has_ended_though_by_a_panic() {
    let route = html("").action(async |_, ()| -> Result<(), _> {
        sleep(100).await;
        std::panic::resume_unwind(Box::new(()))
    });
    let timeout = tower::timeout::TimeoutLayer::new(ms(10));
    let router = Router::builder()
        .max_abandoned_actions(1)
        .route("/", route.layer(timeout));
    let router = router.build().unwrap();
    let service = HttpService::new(router.clone());
    for _ in 0..2 {
        assert_eq!(post(&service, "/", "").await.status, 500);
        assert_eq!(post(&service, "/", "").await.status, 503);
        router.actions_ended().await;
    }
}

#[tokio::test]
async fn a_layer_that_calls_an_action_twice_is_not_told_of_two_successes() {
    let twice = around(async |nav: NavigationRequest, next| {
        let () = next.run(nav.clone()).await?;
        next.run(nav).await
    });
    let action = ServiceBuilder::new()
        .layer(twice)
        .service(action_fn(async |_, ()| Ok(())));
    let service = service(Router::builder().route("/", html("").action_service(action)));
    assert_eq!(post(&service, "/", "").await.status, 500);
}
