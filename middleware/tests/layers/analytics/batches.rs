use std::future::{Ready, pending, ready};
use std::task::{Context, Poll};

use tokio::time::{Instant, timeout};
use tower::{Service, ServiceBuilder};

use super::*;

async fn visit(analytics: &AnalyticsLayer, times: usize) {
    let router = only(text("").layer(analytics.clone()));
    for n in 0..times {
        assert_eq!(get(&router, &format!("/{n}")).await.status, 200);
    }
}

fn sizes(batches: &Log<Vec<Event>>) -> Vec<usize> {
    batches.all().iter().map(Vec::len).collect()
}

#[tokio::test(start_paused = true)]
async fn a_full_batch_goes_at_once_and_the_rest_after_the_interval() {
    let (analytics, batches) = recording(AnalyticsLayer::builder().batch_size(3), 0);
    visit(&analytics, 7).await;
    pass(4999).await;
    assert_eq!(sizes(&batches), [3, 3]);
    pass(2).await;
    assert_eq!(sizes(&batches), [3, 3, 1]);

    pass(60_000).await;
    visit(&analytics, 1).await;
    pass(4999).await;
    assert_eq!(sizes(&batches), [3, 3, 1]);
    pass(2).await;
    assert_eq!(sizes(&batches), [3, 3, 1, 1]);
}

#[tokio::test(start_paused = true)]
async fn batches_go_one_at_a_time_and_in_order() {
    let (analytics, batches) = recording(AnalyticsLayer::builder().batch_size(1), 100);
    visit(&analytics, 3).await;
    pass(150).await;
    assert_eq!(sizes(&batches), [1, 1]);
    pass(100).await;
    let events = batches.all().concat();
    assert_eq!(
        events.iter().map(Event::url).collect::<Vec<_>>(),
        ["/0", "/1", "/2"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_slow_sink_never_delays_a_page_and_what_does_not_fit_is_counted() {
    let (analytics, batches) =
        recording(AnalyticsLayer::builder().capacity(10).batch_size(4), 5000);
    visit(&analytics, 4).await;
    pass(1).await;
    let before = Instant::now();
    visit(&analytics, 21).await;
    assert_eq!(
        (before.elapsed(), analytics.handle().dropped()),
        (ms(0), 15)
    );
    analytics.handle().flush().await;
    assert_eq!(
        (sizes(&batches), analytics.handle().dropped()),
        (vec![4, 4, 2], 15)
    );
}

#[tokio::test(start_paused = true)]
async fn a_flush_sends_without_waiting_for_the_batch_before_and_waits_for_both() {
    let (analytics, batches) = recording(AnalyticsLayer::builder().batch_size(2), 1000);
    visit(&analytics, 3).await;
    pass(1).await;
    let before = Instant::now();
    analytics.handle().flush().await;
    assert_eq!((sizes(&batches), before.elapsed()), (vec![2, 1], ms(1000)));
}

#[tokio::test(start_paused = true)]
async fn a_sink_that_fails_panics_or_hangs_loses_that_batch_only() {
    let calls = Log::new();
    let log = calls.clone();
    let sink = service_fn(move |_| {
        let call = log.push(());
        async move {
            match call {
                1 => Err(failure(500)),
                2 => panic!("out of ink"),
                3 => pending().await,
                _ => Ok(()),
            }
        }
    });
    let analytics = AnalyticsLayer::builder().batch_size(2).spawn(sink);
    visit(&analytics, 8).await;
    pass(10_001).await;
    assert_eq!((calls.all().len(), analytics.handle().dropped()), (4, 6));
}

#[tokio::test(start_paused = true)]
async fn a_sink_that_fails_to_become_ready_is_not_used_again() {
    struct Closed(Log<()>);

    impl Service<Vec<Event>> for Closed {
        type Response = ();
        type Error = BoxError;
        type Future = Ready<Result<(), BoxError>>;

        fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
            self.0.push(());
            Poll::Ready(Err("closed".into()))
        }

        fn call(&mut self, _: Vec<Event>) -> Self::Future {
            ready(Ok(()))
        }
    }

    let polls = Log::new();
    let analytics = AnalyticsLayer::builder()
        .batch_size(1)
        .spawn(Closed(polls.clone()));
    visit(&analytics, 3).await;
    analytics.handle().flush().await;
    assert_eq!((polls.all().len(), analytics.handle().dropped()), (1, 3));
}

#[tokio::test(start_paused = true)]
async fn the_sinks_readiness_is_respected_and_it_need_not_be_clone() {
    let sink = service_fn(async |_| Ok::<_, BoxError>(()));
    let sink = ServiceBuilder::new().rate_limit(1, ms(1000)).service(sink);
    let (analytics, before) = (
        AnalyticsLayer::builder().batch_size(1).spawn(sink),
        Instant::now(),
    );
    visit(&analytics, 3).await;
    analytics.handle().flush().await;
    assert_eq!(
        (before.elapsed(), analytics.handle().dropped()),
        (ms(2000), 0)
    );
}

#[tokio::test(start_paused = true)]
async fn shutdown_flushes_and_later_events_are_counted_as_dropped() {
    let (analytics, batches) = recording(AnalyticsLayer::builder(), 100);
    visit(&analytics, 2).await;
    analytics.handle().shutdown().await;
    visit(&analytics, 1).await;
    timeout(ms(1), analytics.handle().shutdown()).await.unwrap();
    assert_eq!(
        (sizes(&batches), analytics.handle().dropped()),
        (vec![2], 1)
    );
}

#[tokio::test(start_paused = true)]
async fn shutdown_with_a_dead_sink_takes_one_timeout() {
    let builder = AnalyticsLayer::builder()
        .batch_size(1)
        .send_timeout(ms(500));
    let ((analytics, _), before) = (recording(builder, 1_000_000), Instant::now());
    visit(&analytics, 20).await;
    analytics.handle().shutdown().await;
    assert_eq!(
        (before.elapsed(), analytics.handle().dropped()),
        (ms(500), 20)
    );
}

#[tokio::test(start_paused = true)]
async fn the_worker_flushes_and_ends_when_the_last_layer_is_dropped() {
    let batches = Log::new();
    let log = batches.clone();
    let sink = service_fn(move |batch| ready(Ok::<_, BoxError>(log.push(batch))));
    let (analytics, worker) = AnalyticsLayer::builder().pair(sink);
    visit(&analytics, 2).await;
    drop(analytics);
    timeout(ms(1), worker).await.unwrap();
    assert_eq!(sizes(&batches), [2]);
}

#[tokio::test(start_paused = true)]
async fn without_its_worker_a_layer_counts_everything_as_dropped_and_a_flush_returns() {
    let (analytics, worker) =
        AnalyticsLayer::builder().pair(service_fn(async |_| Ok::<_, BoxError>(())));
    visit(&analytics, 2).await;
    drop(worker);
    visit(&analytics, 1).await;
    timeout(ms(1), analytics.handle().flush()).await.unwrap();
    assert_eq!(analytics.handle().dropped(), 3);
}

#[tokio::test(start_paused = true)]
async fn a_batch_of_long_urls_is_small_enough_for_a_beacon() {
    let (analytics, batches) = recording(AnalyticsLayer::builder(), 0);
    let router = tower_nav::Router::builder()
        .layer(analytics.clone())
        .route("/:name", text(""));
    let (router, referrer) = (router.build().unwrap(), "\"".repeat(2000));
    for _ in 0..50 {
        get_with(
            &router,
            &format!("/{}", "a".repeat(2000)),
            &[("referer", &referrer)],
        )
        .await;
    }
    analytics.handle().flush().await;
    assert_eq!(sizes(&batches).iter().sum::<usize>(), 50);
    assert!(
        batches
            .all()
            .iter()
            .all(|it| serde_json::to_vec(it).unwrap().len() <= 64 * 1024)
    );
}
