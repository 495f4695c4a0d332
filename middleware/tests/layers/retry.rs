use std::collections::HashSet;
use std::time::Duration;

use tower::ServiceBuilder;
use tower_nav::{Cancel, Redirect};
use tower_nav_middleware::retry::{RetryBudget, RetryLayer, RetryPolicy};
use tower_nav_middleware::timeout::TimeoutLayer;

use crate::support::*;

fn broken() -> Upstream {
    Upstream::new(|_, _| Err(failure(503)))
}

/// The time from each answer to the next call.
fn waits(upstream: &Upstream) -> Vec<Duration> {
    let begun = upstream.begun.all();
    begun.windows(2).map(|it| it[1] - it[0] - ms(100)).collect()
}

#[tokio::test(start_paused = true)]
async fn a_passing_failure_is_retried_until_it_succeeds() {
    let upstream = Upstream::new(|call, _| match call {
        1 | 2 => Err("connection reset".into()),
        _ => Ok("Emma".into()),
    });
    let router = upstream.behind(RetryLayer::new(RetryPolicy::new()));
    assert_eq!(get(&router, "/").await.text(), "Emma");
    assert_eq!(upstream.calls(), 3);
}

#[tokio::test(start_paused = true)]
async fn only_a_5xx_a_408_and_a_429_are_retried_and_the_status_is_kept() {
    for status in 400..600 {
        let upstream = Upstream::new(move |_, _| Err(failure(status)));
        let router = upstream.behind(RetryLayer::new(RetryPolicy::new()));
        let calls = if matches!(status, 408 | 429 | 500..) {
            3
        } else {
            1
        };
        assert_eq!(get(&router, "/").await.status, status);
        assert_eq!(upstream.calls(), calls, "{status}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_redirect_and_a_cancel_are_never_retried() {
    let upstream = Upstream::new(|call, _| match call {
        1 => Err(Redirect::to("/there").into()),
        _ => Err(Cancel.into()),
    });
    let router = upstream.behind(RetryLayer::new(RetryPolicy::new()));
    assert_eq!(get(&router, "/").await.status, 303);
    assert_eq!(get(&router, "/").await.status, 204);
    assert_eq!(upstream.calls(), 2);
}

#[tokio::test(start_paused = true)]
async fn the_delay_doubles_up_to_its_limit() {
    let policy = RetryPolicy::new()
        .max_retries(40)
        .backoff(ms(100), ms(1000))
        .budget(RetryBudget::new(40, 0));
    let upstream = broken();
    get(&upstream.behind(RetryLayer::new(policy)), "/").await;

    let expected = [100, 200, 400, 800].into_iter().chain([1000; 36]);
    assert_eq!(upstream.calls(), 41);
    for (wait, full) in waits(&upstream).into_iter().zip(expected) {
        assert!(
            (ms(full / 2)..=ms(full)).contains(&wait),
            "{wait:?} of {full}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn clients_that_failed_together_do_not_return_together() {
    fastrand::seed(7);
    let mut first_waits = HashSet::new();
    for _ in 0..20 {
        let upstream = broken();
        get(&upstream.behind(RetryLayer::new(RetryPolicy::new())), "/").await;
        first_waits.insert(waits(&upstream)[0]);
    }
    assert!(first_waits.len() >= 10, "{first_waits:?}");
}

#[tokio::test(start_paused = true)]
async fn the_longest_delays_do_not_overflow() {
    let policy = RetryPolicy::new().backoff(Duration::MAX, Duration::MAX);
    let stack = ServiceBuilder::new()
        .layer(TimeoutLayer::new(ms(1000)))
        .retry(policy);
    assert_eq!(get(&broken().behind(stack), "/").await.status, 504);
}

#[tokio::test(start_paused = true)]
async fn in_an_outage_the_budget_holds_retries_to_a_fifth_of_calls() {
    let upstream = broken();
    let router = upstream.behind(RetryLayer::new(RetryPolicy::new()));
    for _ in 0..501 {
        get(&router, "/").await;
    }
    // The reserve of 10, and a fifth of each call but the first, which found the budget full.
    assert_eq!(upstream.calls() - 501, 10 + 100);
}

#[tokio::test(start_paused = true)]
async fn clones_of_a_policy_share_its_budget_and_successes_refill_it() {
    let layer = RetryLayer::new(RetryPolicy::new().budget(RetryBudget::new(2, 50)));
    let (first, second) = (broken(), broken());
    get(&first.behind(layer.clone()), "/").await;
    get(&second.behind(layer.clone()), "/").await;
    assert_eq!((first.calls(), second.calls()), (3, 1));

    let healthy = Upstream::counting().behind(layer.clone());
    for _ in 0..3 {
        get(&healthy, "/").await;
    }
    get(&second.behind(layer), "/").await;
    assert_eq!(second.calls(), 1 + 3);
}

#[tokio::test(start_paused = true)]
async fn a_timeout_inside_limits_each_attempt() {
    let upstream = Upstream::counting();
    let stack = ServiceBuilder::new()
        .retry(RetryPolicy::new())
        .layer(TimeoutLayer::new(ms(10)));
    assert_eq!(get(&upstream.behind(stack), "/").await.status, 504);
    assert_eq!(upstream.calls(), 3);
}
