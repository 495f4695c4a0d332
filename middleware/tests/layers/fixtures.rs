use tower::limit::ConcurrencyLimitLayer;
use tower_nav::{Html, Route, Router, RouterBuilder};
use tower_nav_middleware::fixtures::{FixtureLayer, Fixtures};

use crate::support::*;

fn shop(upstream: &Upstream) -> RouterBuilder<Html> {
    let route = |name| {
        let fixture = FixtureLayer::new(name, async |nav| match nav.param::<u32>("id")? {
            0 => Err(failure(404)),
            id => Ok(format!("sample {id}")),
        });
        Route::fetch_service(upstream.clone())
            .layer(fixture)
            .show(show_text)
    };
    Router::builder()
        .route("/books/:id", route("book"))
        .route("/authors/:id", route("author"))
}

#[tokio::test(start_paused = true)]
async fn a_fixture_stands_in_for_a_fetch_with_no_change_to_the_show() {
    let upstream = Upstream::counting();
    let router = shop(&upstream).config(Fixtures::All).build().unwrap();
    assert_eq!(get(&router, "/books/7").await.text(), "sample 7");
    assert_eq!(get(&router, "/books/0").await.status, 404);
    assert_eq!(shown(&client(&router, "/authors/2").await), "sample 2");
    assert_eq!(upstream.calls(), 0);
}

#[tokio::test(start_paused = true)]
async fn fixtures_are_off_unless_the_config_turns_them_on() {
    let upstream = Upstream::counting();
    let unset = shop(&upstream).build().unwrap();
    let off = shop(&upstream).config(Fixtures::Off).build().unwrap();
    assert_eq!(get(&unset, "/books/7").await.text(), "v1");
    assert_eq!(get(&off, "/books/7").await.text(), "v2");
}

#[tokio::test(start_paused = true)]
async fn fixtures_can_be_turned_on_by_name() {
    let switch = Fixtures::Only(vec!["author".into()]);
    let router = shop(&Upstream::counting()).config(switch).build().unwrap();
    assert_eq!(get(&router, "/books/7").await.text(), "v1");
    assert_eq!(get(&router, "/authors/7").await.text(), "sample 7");
}

#[tokio::test(start_paused = true)]
async fn as_public_config_the_server_decides_for_the_client() {
    let build = |switch| {
        let shop = shop(&Upstream::counting()).public_config("fixtures", switch);
        shop.build().unwrap()
    };
    let served = get(&build(Fixtures::All), "/books/1").await;
    let navigator =
        client_with_hand_off(&build(Fixtures::Off), "/books/1", &served.hand_off()).await;
    navigator.push("/books/2").await;
    assert_eq!(shown(&navigator), "sample 2");
}

#[tokio::test(start_paused = true)]
async fn a_fetch_that_is_never_ready_does_not_hold_up_its_fixture() {
    let route = Route::fetch_service(Upstream::counting())
        .layer(ConcurrencyLimitLayer::new(0))
        .layer(FixtureLayer::new("book", async |_| Ok("sample".to_owned())))
        .show(show_text);
    let router = Router::builder()
        .config(Fixtures::All)
        .route("/", route)
        .build()
        .unwrap();
    let answer = tokio::time::timeout(ms(1000), get(&router, "/")).await;
    assert_eq!(answer.unwrap().text(), "sample");
}
