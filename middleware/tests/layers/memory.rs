//! Bounds on memory, measured at the allocator. It counts per thread, so each test has a runtime on
//! its own thread.

use std::future::pending;
use std::sync::atomic::{AtomicU32, Ordering};

use allocation_counter::AllocationInfo;
use futures_util::FutureExt;
use tower::{Layer, ServiceExt, service_fn};
use tower_nav::{BoxError, NavigationRequest, Route, Router, step_fn};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::auth::{SessionLayer, Visitor};
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::flash::FlashLayer;
use tower_nav_middleware::trace::TraceLayer;

use crate::support::*;

/// What `work` allocates, once `set_up` is done.
fn measure<T>(set_up: impl AsyncFnOnce() -> T, work: impl AsyncFnOnce(&T)) -> AllocationInfo {
    mute_logs();
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_time().start_paused(true).build().unwrap();
    let subject = runtime.block_on(set_up());
    let used = allocation_counter::measure(|| runtime.block_on(work(&subject)));
    println!("{used:?}");
    used
}

#[test]
fn a_cache_stays_bounded_over_many_distinct_keys() {
    let keys = std::env::var_os("FULL_SIZE").map_or(100_000, |_| 1_000_000);
    static KEYS: AtomicU32 = AtomicU32::new(0);
    let cache = CacheLayer::keyed(|_| Ok(KEYS.fetch_add(1, Ordering::Relaxed)));
    let used = measure(
        async || cache.layer(step_fn(async |_| Ok([0_u8; 100]))),
        async |fetch| {
            let nav = NavigationRequest::parse("/").unwrap();
            for _ in 0..keys {
                fetch.clone().oneshot(nav.clone()).await.unwrap();
            }
        },
    );
    assert_eq!(
        (KEYS.load(Ordering::Relaxed), cache.handle().len()),
        (keys, 1000)
    );
    assert!(used.bytes_max < 400_000, "{used:?}");
}

#[test]
fn failed_and_abandoned_fetches_leave_nothing_in_a_cache() {
    let fetch = async |nav: NavigationRequest| match nav.location().query() {
        Some("fail") => Err(failure(404)),
        _ => pending().await,
    };
    let used = measure(
        async || {
            only(
                Route::fetch(fetch)
                    .layer(CacheLayer::public())
                    .show(show_text),
            )
        },
        async |router| {
            for n in 0..5000 {
                assert_eq!(get(router, &format!("/{n}?fail")).await.status, 404);
                assert!(get(router, &format!("/{n}")).now_or_never().is_none());
            }
        },
    );
    assert!(used.bytes_max < 50_000, "{used:?}");
}

#[test]
fn analytics_stays_bounded_with_a_dead_sink() {
    const VISITS: u64 = 50_000;
    let used = measure(
        async || {
            let analytics = AnalyticsLayer::new(service_fn(|_| pending::<Result<(), BoxError>>()));
            (only(text("").layer(analytics.clone())), analytics.handle())
        },
        async |(router, handle)| {
            for n in 0..VISITS {
                let nav = NavigationRequest::parse(&format!("/{n}")).unwrap();
                router.clone().oneshot(nav).await.unwrap();
                if n % 100 == 0 {
                    pass(1000).await;
                }
            }
            handle.shutdown().await;
            assert_eq!(handle.dropped(), VISITS);
        },
    );
    assert!(used.bytes_max < 400_000, "{used:?}");
}

/// Hooks and shared futures hold requests that hold them, which must not become a cycle.
#[test]
fn navigations_through_every_layer_leak_nothing_whether_shown_or_overtaken() {
    struct User;
    impl Visitor for User {}

    let browse = async |navigator: &tower_nav::Navigator<_>, pages| {
        for n in 0..pages {
            navigator.preload(format!("/preloaded/{n}"));
            for overtaken_after in [5, 15] {
                drop(navigator.replace(format!("/overtaken/{n}")));
                pass(overtaken_after).await;
            }
            navigator.replace(format!("/{n}")).await;
        }
        pass(10_000).await;
    };
    let used = measure(
        async || {
            let route = Route::fetch(async |_| Ok(pass(10).map(|()| String::new()).await))
                .layer(CacheLayer::keyed(|nav| Ok(nav.location().clone())).capacity(10));
            let router = Router::builder()
                .layer(TraceLayer::new())
                .layer(AnalyticsLayer::new(service_fn(async |_| {
                    Ok::<_, BoxError>(())
                })))
                .layer(FlashLayer::new())
                .layer(SessionLayer::new(async |_| {
                    Ok(pass(10).map(|()| Some(User)).await)
                }))
                .route("/*path", route.show(show_text));
            let navigator = client(&router.build().unwrap(), "/").await;
            browse(&navigator, 100).await;
            navigator
        },
        async |navigator| browse(navigator, 1000).await,
    );
    assert!(used.bytes_current < 10_000, "{used:?}");
}
