//! Who gets whose result.

use axum::http::header::SET_COOKIE;
use tower::{Layer, ServiceExt};
use tower_nav::{
    Layout, NavigationError, NavigationRequest, Redirect, Route, Router, StatusCode, step_fn,
};
use tower_nav_middleware::cache::CacheLayer;

use crate::support::*;

#[derive(Clone)]
struct Secret(&'static str);

/// Shows all that a fetch behind `cache` can read.
async fn readable(cache: CacheLayer) -> String {
    let route = Route::fetch(async |nav| {
        let (id, config) = (nav.param::<u32>("id")?, nav.config::<u8>()?);
        let data = nav.get::<Secret>().map_or("-", |it| it.0);
        let state = nav.get::<char>().unwrap_or('-');
        let cookie = header(&nav, "cookie").unwrap_or("-");
        Ok(format!("{id} {config} {data} {state} {cookie}"))
    });
    let router = Router::builder()
        .config(3_u8)
        .before(async |nav| {
            nav.insert(Secret("data"));
            Ok(())
        })
        .state(async |_| Ok('s'))
        .route("/:id", route.layer(cache).show(show_text))
        .build()
        .unwrap();
    get_with(&router, "/7", &[("cookie", "ada")]).await.text()
}

#[tokio::test]
async fn a_public_fetch_can_read_nothing_of_the_visitor() {
    assert_eq!(readable(CacheLayer::public()).await, "7 3 - - -");
}

#[tokio::test]
async fn a_public_fetch_that_asks_for_typed_data_is_told_why_there_is_none() {
    let fetch = CacheLayer::public().layer(step_fn(async |nav| Ok(nav.get::<Secret>()?.0)));
    let nav = NavigationRequest::parse("/").unwrap();
    nav.insert(Secret("data"));
    let error = fetch.oneshot(nav).await.unwrap_err();
    assert!(
        error.to_string().contains("as in a public cache"),
        "{error}"
    );
}

#[tokio::test]
async fn a_keyed_fetch_reads_the_whole_request() {
    let cache = CacheLayer::keyed(|_| Ok(String::new()));
    assert_eq!(readable(cache).await, "7 3 data s ada");
}

#[tokio::test(start_paused = true)]
async fn a_public_key_is_the_path_and_query_without_the_fragment() {
    let router = Upstream::counting().behind(CacheLayer::public());
    assert_eq!(get(&router, "/a?q=1").await.text(), "v1");
    assert_eq!(get(&router, "/a?q=2").await.text(), "v2");
    assert_eq!(shown(&client(&router, "/a?q=1#top").await), "v1");
}

#[tokio::test(start_paused = true)]
async fn a_key_that_names_the_visitor_keeps_their_data_apart() {
    let upstream = Upstream::new(|_, nav| Ok(header(nav, "user").unwrap().into()));
    let cache = CacheLayer::keyed(|nav| Ok(header(nav, "user").ok_or(failure(401))?.to_owned()));
    let router = upstream.behind(cache);
    let visit = |user| get_with(&router, "/", &[("user", user)]);
    for _ in 0..2 {
        let (ada, bob) = tokio::join!(visit("ada"), visit("bob"));
        assert_eq!([ada.text(), bob.text()], ["ada", "bob"]);
    }
    assert_eq!((get(&router, "/").await.status, upstream.calls()), (401, 2));
}

#[tokio::test(start_paused = true)]
async fn one_visitors_redirect_or_refusal_never_reaches_another_who_waited() {
    let router = Upstream::new(|_, nav| match nav.query::<String>("as")?.as_deref() {
        Some("expired") => Err(Redirect::to(format!("/login?next={}", nav.location())).into()),
        Some("rude") => Err(NavigationError::new(StatusCode::BAD_REQUEST)
            .with_message("rude")
            .into()),
        Some("banned") => Err(failure(403)),
        _ => Ok("Emma".into()),
    })
    .behind(CacheLayer::keyed(|_| Ok("book")).capacity(0));
    for (url, status) in [
        ("/?as=expired", 303),
        ("/?as=rude", 400),
        ("/?as=banned", 403),
    ] {
        let (first, waiter) = tokio::join!(biased; get(&router, url), get(&router, "/"));
        assert_eq!((first.status, &*waiter.text()), (status, "Emma"), "{url}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_cookie_that_a_cached_fetch_sets_reaches_nobody() {
    let router = Upstream::new(|_, nav| {
        nav.append_header(SET_COOKIE, "session=ada".parse()?);
        Ok(String::new())
    })
    .behind(CacheLayer::keyed(|_| Ok(())));
    for _ in 0..2 {
        assert_eq!(get(&router, "/").await.header("set-cookie"), None);
    }
}

#[tokio::test(start_paused = true)]
async fn fetches_that_share_a_layer_share_its_handle_but_not_their_results() {
    let (cache, upstream) = (CacheLayer::keyed(|_| Ok(7_u32)), Upstream::counting());
    let layout = Layout::fetch(async |_| Ok(42)).layer(cache.clone());
    let route = || {
        Route::fetch_service(upstream.clone())
            .layer(cache.clone())
            .show(show_text)
    };
    let router = Router::builder()
        .route("/a", route())
        .route("/b", route())
        .route(
            "/c",
            text("").layout(layout.show(|it, _| tower_nav::Html::text(it.data().to_string()))),
        )
        .build()
        .unwrap();
    for (url, expected) in [("/a", "v1"), ("/b", "v2"), ("/c", "42"), ("/a", "v1")] {
        assert_eq!(get(&router, url).await.text(), expected);
    }
    assert_eq!(cache.handle().len(), 3);
    cache.handle().invalidate(&7);
    assert!(cache.handle().is_empty());
}

#[tokio::test(start_paused = true)]
async fn a_hand_off_outside_the_cache_is_embedded_on_a_hit_too() {
    let route = Route::fetch_service(Upstream::counting()).layer(CacheLayer::public());
    let router = only(route.hand_off("book").show(show_text));
    for _ in 0..2 {
        assert!(
            get(&router, "/")
                .await
                .hand_off()
                .contains(r#""book":"v1""#)
        );
    }
}

#[tokio::test(start_paused = true)]
async fn the_spellings_of_a_url_are_one_key_also_to_invalidate() {
    let (upstream, cache) = (Upstream::counting(), CacheLayer::public());
    let router = upstream.behind(cache.clone());
    let spellings = ["/ä@?q=ä", "/%c3%a4%40?q=%c3%a4", "/%C3%A4@?q=%C3%A4"];
    for (round, invalidated) in spellings.into_iter().enumerate() {
        for url in spellings {
            assert_eq!(get(&router, url).await.text(), format!("v{}", round + 1));
        }
        cache.handle().invalidate(invalidated);
        assert!(cache.handle().is_empty());
    }
}
