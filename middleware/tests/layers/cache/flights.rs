//! Fetches that overlap.

use std::sync::Arc;

use futures_util::future::join_all;
use tokio::sync::Semaphore;
use tower::ServiceBuilder;
use tower_nav::{NavigationError, Redirect, Route, StatusCode};
use tower_nav_middleware::cache::{CacheHandle, CacheLayer};

use crate::support::*;

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn a_thousand_concurrent_requests_for_one_cold_key_make_one_upstream_call() {
    let (calls, arrived) = (Log::new(), Arc::new(Semaphore::new(0)));
    let (log, everyone) = (calls.clone(), arrived.clone());
    let route = Route::fetch(async move |_| {
        log.push(());
        everyone.acquire_many(1000).await?.forget();
        Ok("Emma".to_owned())
    });
    let route = route.layer(CacheLayer::public()).show(show_text);
    let router = only(route.before(async move |_| {
        arrived.add_permits(1);
        Ok(())
    }));

    for answer in join_all((0..1000).map(|_| tokio::spawn(get(&router, "/")))).await {
        assert!(answer.unwrap().document.contains("Emma"));
    }
    assert_eq!(calls.all().len(), 1);
}

#[tokio::test(start_paused = true)]
async fn a_waiter_carries_on_when_the_first_caller_goes_away() {
    let upstream = Upstream::counting();
    let router = upstream.behind(CacheLayer::public());
    let first = tokio::spawn(get(&router, "/"));
    pass(10).await;
    let second = tokio::spawn(get(&router, "/"));
    pass(10).await;
    first.abort();
    assert_eq!(second.await.unwrap().text(), "v1");
    assert_eq!(
        (&*get(&router, "/").await.text(), upstream.calls()),
        ("v1", 1)
    );
}

#[tokio::test(start_paused = true)]
async fn a_fetch_is_dropped_with_its_last_waiter_and_its_finish_hooks_run() {
    let (calls, finished) = (Log::new(), Log::new());
    let log = finished.clone();
    let route = Route::fetch(async move |nav| {
        let call = calls.push(());
        nav.on_finish(move |_| _ = log.push(call));
        pass(100).await;
        Ok(format!("v{call}"))
    });
    let router = only(route.layer(CacheLayer::public()).show(show_text));
    assert!(
        tokio::time::timeout(ms(10), get(&router, "/"))
            .await
            .is_err()
    );
    assert_eq!(finished.all(), [1]);
    assert_eq!(get(&router, "/").await.text(), "v2");
    assert_eq!(finished.all(), [1, 2]);
}

#[tokio::test(start_paused = true)]
async fn a_shared_error_keeps_its_status_and_message_and_is_reported_for_each() {
    let upstream = Upstream::new(|_, _| {
        let error = NavigationError::new(StatusCode::GONE).with_message("Sold out");
        Err(error.with_source("row 7 is deleted").into())
    });
    let errors = Log::new();
    let log = errors.clone();
    let route = Route::fetch_service(upstream.clone()).layer(CacheLayer::keyed(|_| Ok(())));
    let router = tower_nav::Router::builder()
        .inspect_errors(move |_, error| _ = log.push(error.to_string().contains("row 7")))
        .route("/", route.show(show_text))
        .build()
        .unwrap();
    for answer in join_all((0..3).map(|_| get(&router, "/"))).await {
        assert_eq!((answer.status, &*answer.document), (410, "Sold out\n"));
    }
    assert_eq!((upstream.calls(), errors.all()), (1, vec![true; 3]));
}

#[tokio::test(start_paused = true)]
async fn a_public_caches_redirect_is_shared() {
    let upstream = Upstream::new(|_, _| Err(Redirect::to("/new").permanent().into()));
    let router = upstream.behind(CacheLayer::public());
    for answer in join_all((0..3).map(|_| get(&router, "/old"))).await {
        assert_eq!(
            (answer.status, answer.header("location")),
            (308, Some("/new"))
        );
    }
    assert_eq!(upstream.calls(), 1);
}

#[tokio::test(start_paused = true)]
async fn a_panic_is_a_500_for_every_waiter_and_the_key_recovers() {
    let upstream = Upstream::new(|call, _| match call {
        1 => panic!("out of ink"),
        _ => Ok("Emma".into()),
    });
    let router = upstream.behind(CacheLayer::public());
    for answer in join_all((0..3).map(|_| get(&router, "/"))).await {
        assert_eq!(answer.status, 500);
    }
    assert_eq!(
        (&*get(&router, "/").await.text(), upstream.calls()),
        ("Emma", 2)
    );
}

#[tokio::test(start_paused = true)]
async fn an_invalidation_during_a_fetch_is_not_lost() {
    let ways: [fn(&CacheHandle); 3] = [
        |handle| handle.invalidate("/"),
        |handle| handle.invalidate_if(|url| url == "/"),
        CacheHandle::clear,
    ];
    for invalidate in ways {
        let cache = CacheLayer::public();
        let router = Upstream::counting().behind(cache.clone());
        let before = tokio::spawn(get(&router, "/"));
        pass(10).await;
        invalidate(&cache.handle());
        let after = tokio::spawn(get(&router, "/"));

        assert_eq!(before.await.unwrap().text(), "v1");
        assert!(cache.handle().is_empty());
        assert_eq!(after.await.unwrap().text(), "v2");
        assert_eq!(get(&router, "/").await.text(), "v2");
    }
}

#[tokio::test(start_paused = true)]
async fn an_older_fetch_does_not_overwrite_a_refresh() {
    let calls = Log::new();
    let route = Route::fetch(async move |_| {
        let call = calls.push(());
        pass(if call == 2 { 500 } else { 10 }).await;
        Ok(format!("v{call}"))
    });
    let cache = CacheLayer::public().fresh_for(ms(1000)).stale_for(ms(1000));
    let router = only(route.layer(cache).show(show_text));
    let navigator = client(&router, "/").await;
    pass(1000).await;
    assert_eq!(get(&router, "/").await.text(), "v1");
    pass(1).await;
    navigator.refresh().await;
    pass(600).await;
    assert_eq!(get(&router, "/").await.text(), "v3");
}

#[tokio::test(start_paused = true)]
async fn a_call_that_hangs_does_not_hold_its_key_for_good() {
    let calls = Log::new();
    let route = Route::fetch(async move |_| match calls.push(()) {
        1 => std::future::pending().await,
        call => Ok(format!("v{call}")),
    });
    let router = only(route.layer(CacheLayer::public()).show(show_text));
    let _stuck = tokio::spawn(get(&router, "/"));
    pass(30_001).await;
    let answer = tokio::time::timeout(ms(1000), get(&router, "/")).await;
    assert_eq!(answer.unwrap().text(), "v2");
}

#[tokio::test(start_paused = true)]
async fn a_limit_inside_the_cache_does_not_hold_up_a_hit() {
    let stack = ServiceBuilder::new()
        .layer(CacheLayer::public())
        .concurrency_limit(1);
    let router = Upstream::counting().behind(stack);
    get(&router, "/hot").await;
    let _cold = tokio::spawn(get(&router, "/cold"));
    pass(10).await;
    let answer = tokio::time::timeout(ms(1), get(&router, "/hot")).await;
    assert_eq!(answer.unwrap().text(), "v1");
}

#[tokio::test(start_paused = true)]
async fn with_no_capacity_overlapping_fetches_are_still_merged() {
    let router = Upstream::counting().behind(CacheLayer::public().capacity(0));
    let (first, second) = tokio::join!(get(&router, "/"), get(&router, "/"));
    assert_eq!([first.text(), second.text()], ["v1", "v1"]);
    assert_eq!(get(&router, "/").await.text(), "v2");
}

#[tokio::test(start_paused = true)]
async fn scope_state_stays_open_for_a_fetch_that_outlives_the_request_that_began_it() {
    let closed = Log::new();
    let (seen, closing) = (closed.clone(), closed.clone());
    let upstream =
        Upstream::new(move |_, nav| Ok(format!("{} {:?}", nav.get::<String>()?, seen.all())));
    let route = Route::fetch_service(upstream).layer(CacheLayer::keyed(|_| Ok(())));
    let open = async |nav| Ok(header(&nav, "user").unwrap().to_owned());
    let router = tower_nav::Router::builder()
        .state_with_close(open, move |name| _ = closing.push(name.clone()))
        .route("/", route.show(show_text));
    let router = router.build().unwrap();

    let first = tokio::spawn(get_with(&router, "/", &[("user", "first")]));
    pass(10).await;
    let second = tokio::spawn(get_with(&router, "/", &[("user", "second")]));
    pass(10).await;
    first.abort();
    assert_eq!(second.await.unwrap().text(), "first []");
    assert_eq!(closed.all(), ["first", "second"]);
}
