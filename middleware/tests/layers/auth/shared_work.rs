//! A session that is read by work which another navigation uses: a cached fetch, or a preloaded one.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use tower::ServiceExt;
use tower_nav::{Html, Route, Router};
use tower_nav_middleware::auth::{SessionLayer, signed_in, visitor};
use tower_nav_middleware::cache::CacheLayer;

use super::{User, from_header};
use crate::support::*;

fn name() -> Upstream {
    Upstream::new(|_, nav| Ok(visitor::<User>(nav)?.map_or("nobody".into(), |it| it.0)))
}

#[tokio::test(start_paused = true)]
async fn a_session_inside_a_cache_makes_each_page_with_its_result_private() {
    let upstream = name();
    let by_user = CacheLayer::keyed(|nav| Ok(header(nav, "user").map(str::to_owned)));
    let fetch = Route::fetch_service(upstream.clone()).layer(SessionLayer::new(from_header));
    let router = only(fetch.layer(by_user).show(show_text));
    let visit = || get_with(&router, "/", &[("user", "ada")]);

    let (fetched, joined) = tokio::join!(visit(), visit());
    for answer in [fetched, joined, visit().await] {
        assert_eq!(
            (&*answer.text(), answer.header("cache-control")),
            ("ada", Some("private"))
        );
    }
    assert_eq!(upstream.calls(), 1);
    assert_eq!(get(&router, "/").await.header("cache-control"), None);
}

#[tokio::test]
async fn a_session_in_a_router_whose_page_is_discarded_makes_the_response_private() {
    let name = Route::show(|nav| Ok(Html::text(signed_in::<User>(&nav)?.0)));
    let inner = only(name.layer(SessionLayer::new(from_header)));
    let outer = Route::fetch(async |nav| Ok(inner.oneshot(nav).await?.into_page().is_some()));
    let router = only(outer.show(|_, is_known| Html::text(is_known.to_string())));

    let answer = get_with(&router, "/", &[("user", "ada")]).await;
    assert_eq!(
        (&*answer.text(), answer.header("cache-control")),
        ("true", Some("private"))
    );
}

#[tokio::test(start_paused = true)]
async fn a_preloaded_fetch_is_made_again_once_the_visitor_has_signed_out() {
    for (is_on_fetch, signs_out, page, calls) in [
        (true, true, "nobody", 2),
        (false, true, "nobody", 2),
        (false, false, "ada", 1),
    ] {
        let (upstream, is_in) = (name(), Arc::new(AtomicBool::new(true)));
        let read = is_in.clone();
        let session =
            SessionLayer::new(async move |_| Ok(read.load(SeqCst).then(|| User("ada".into()))));
        let fetch = Route::fetch_service(upstream.clone());
        let account = match is_on_fetch {
            true => fetch.layer(session).show(show_text),
            false => fetch.show(show_text).layer(session),
        };
        let router = Router::builder()
            .route("/", text(""))
            .route("/account", account);
        let navigator = client(&router.build().unwrap(), "/").await;

        navigator.preload("/account");
        pass(200).await;
        is_in.store(!signs_out, SeqCst);
        navigator.push("/account").await;
        assert_eq!((&*shown(&navigator), upstream.calls()), (page, calls));
    }
}
