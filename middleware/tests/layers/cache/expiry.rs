//! What is kept, and for how long.

use std::time::Duration;

use tower_nav::{Redirect, Route};
use tower_nav_middleware::cache::CacheLayer;

use crate::support::*;

fn revalidating() -> CacheLayer {
    CacheLayer::public()
        .fresh_for(ms(1000))
        .stale_for(ms(100_000))
}

#[tokio::test(start_paused = true)]
async fn a_result_is_used_until_it_expires() {
    let router = Upstream::counting().behind(CacheLayer::public());
    assert_eq!(get(&router, "/").await.text(), "v1");
    pass(59_999).await;
    assert_eq!(get(&router, "/").await.text(), "v1");
    pass(1).await;
    assert_eq!(get(&router, "/").await.text(), "v2");
}

#[tokio::test(start_paused = true)]
async fn the_longest_lifetimes_do_not_overflow() {
    let cache = CacheLayer::public()
        .fresh_for(Duration::MAX)
        .stale_for(Duration::MAX);
    let router = Upstream::counting().behind(cache);
    get(&router, "/").await;
    assert_eq!(get(&router, "/").await.text(), "v1");
}

#[tokio::test(start_paused = true)]
async fn a_stale_result_is_used_at_once_and_fetched_again_once_in_the_background() {
    let upstream = Upstream::counting();
    let router = upstream.behind(revalidating());
    get(&router, "/").await;
    pass(1000).await;

    let before = tokio::time::Instant::now();
    for _ in 0..5 {
        assert_eq!(get(&router, "/").await.text(), "v1");
    }
    assert_eq!(before.elapsed(), ms(0));
    pass(200).await;
    assert_eq!(
        (&*get(&router, "/").await.text(), upstream.calls()),
        ("v2", 2)
    );

    pass(101_000).await;
    assert_eq!(get(&router, "/").await.text(), "v3");
}

#[tokio::test(start_paused = true)]
async fn an_outage_keeps_a_stale_result_and_any_other_error_removes_it() {
    for (status, afterwards) in [(503, 200), (429, 200), (404, 404), (403, 403)] {
        let router = Upstream::new(move |call, _| match call {
            1 => Ok("v1".into()),
            _ => Err(failure(status)),
        })
        .behind(revalidating());
        get(&router, "/").await;
        pass(1000).await;
        assert_eq!(get(&router, "/").await.text(), "v1");
        pass(200).await;
        assert_eq!(get(&router, "/").await.status, afterwards, "{status}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_background_fetch_that_hangs_is_dropped_and_tried_again() {
    let calls = Log::new();
    let route = Route::fetch(async move |_| match calls.push(()) {
        2 => std::future::pending().await,
        call => Ok(format!("v{call}")),
    });
    let router = only(route.layer(revalidating()).show(show_text));
    for (wait, expected) in [(0, "v1"), (1000, "v1"), (30_001, "v1"), (1, "v3")] {
        pass(wait).await;
        assert_eq!(get(&router, "/").await.text(), expected);
    }
}

#[tokio::test(start_paused = true)]
async fn errors_and_redirects_are_not_kept() {
    let router = Upstream::new(|call, _| match call {
        1 => Err(failure(503)),
        2 => Err(failure(404)),
        3 => Err(Redirect::to("/there").into()),
        _ => Ok(String::new()),
    })
    .behind(CacheLayer::public());
    for status in [503, 404, 303, 200] {
        assert_eq!(get(&router, "/").await.status, status);
    }
}

#[tokio::test(start_paused = true)]
async fn a_refresh_bypasses_the_cache_and_its_result_is_kept() {
    let navigator = client(&Upstream::counting().behind(CacheLayer::public()), "/a").await;
    navigator.refresh().await;
    assert_eq!(shown(&navigator), "v2");
    navigator.push("/b").await;
    navigator.back().await;
    assert_eq!(shown(&navigator), "v2");
}

#[tokio::test(start_paused = true)]
async fn the_result_used_longest_ago_goes_first() {
    let cache = CacheLayer::public().capacity(2);
    let router = Upstream::counting().behind(cache.clone());
    let visits = [
        ("/a", "v1"),
        ("/b", "v2"),
        ("/a", "v1"),
        ("/c", "v3"),
        ("/a", "v1"),
        ("/b", "v4"),
    ];
    for (url, expected) in visits {
        assert_eq!(get(&router, url).await.text(), expected, "{url}");
    }
    assert_eq!(cache.handle().len(), 2);
}

#[tokio::test(start_paused = true)]
async fn results_are_removed_by_key_by_predicate_or_all_at_once() {
    let cache = CacheLayer::public();
    let (router, handle) = (Upstream::counting().behind(cache.clone()), cache.handle());
    let versions = async || {
        let mut versions = Vec::new();
        for url in ["/a", "/b?1", "/b?2"] {
            versions.push(get(&router, url).await.text());
        }
        versions
    };
    assert_eq!(versions().await, ["v1", "v2", "v3"]);
    handle.invalidate("/b?1");
    assert_eq!(versions().await, ["v1", "v4", "v3"]);
    handle.invalidate_if(|url| url.starts_with("/b"));
    assert_eq!(versions().await, ["v1", "v5", "v6"]);
    handle.clear();
    assert!(handle.is_empty());
    assert_eq!(versions().await, ["v7", "v8", "v9"]);
}
