use std::future::ready;
use std::time::Duration;

use futures_util::FutureExt;
use serde::Deserialize;
use tower_nav::http::Request;
use tower_nav::http::header::{CACHE_CONTROL, SET_COOKIE};
use tower_nav::{BoxError, BoxFuture, Html, Invalid, Redirect, Route, Router};
use tower_nav_middleware::dedupe::{self, Claim, DedupeLayer, MemoryStore, Store};
use tower_nav_middleware::flash::{Flash, FlashLayer};

use crate::support::*;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Order {
    item: String,
}

struct Site {
    router: Router<Html>,
    runs: Log<String>,
}

fn site(store: impl Store) -> Site {
    let runs = Log::new();
    let log = runs.clone();
    let order = Route::show(|nav| dedupe::field(&nav)).action(async move |nav, Order { item }| {
        let number = log.push(item.clone());
        pass(if item == "slow" { 20_000 } else { 100 }).await;
        nav.append_header(SET_COOKIE, format!("order={number}").parse()?);
        Flash::success(format!("Order{number}")).send(&nav);
        match &*item {
            "bad" if number == 1 => Err(Invalid::field("item", "Sold out.").into()),
            "broken" if number == 1 => Err(failure(500)),
            "panic" if number == 1 => std::panic::resume_unwind(Box::new(())),
            "long" => Ok(Redirect::to(format!("/?{}", "a".repeat(9000)))),
            "abroad" => Ok(Redirect::external(format!("https://pay.example/{number}"))),
            _ => Ok(Redirect::to(format!("/orders/{number}"))),
        }
    });
    let once = DedupeLayer::new(|nav| Ok(nav.cookie("user").map(str::to_owned))).store(store);
    let router = Router::builder()
        .base("/shop")
        .layer(FlashLayer::new())
        .before(async |nav| {
            nav.set_header(CACHE_CONTROL, "public, max-age=600".parse()?);
            if let Some(seen) = header(&nav, "x-seen") {
                nav.append_header(SET_COOKIE, format!("seen={seen}").parse()?);
            }
            Ok(())
        })
        .action_layer(once)
        .route("/:page", order);
    Site {
        router: router.build().unwrap(),
        runs,
    }
}

fn request(url: &str, cookies: &str, body: &str) -> Request<String> {
    let request = Request::post(url).header("content-type", "application/x-www-form-urlencoded");
    request
        .header("cookie", cookies)
        .body(body.to_owned())
        .unwrap()
}

impl Site {
    async fn order(&self, key: &str, item: &str) -> Answer {
        send(
            &self.router,
            request(
                "/shop/a",
                "user=ada",
                &format!("_tower_nav_key={key}&item={item}"),
            ),
        )
        .await
    }

    fn runs(&self) -> usize {
        self.runs.all().len()
    }
}

fn cookies(answer: &Answer) -> Vec<&str> {
    let all = answer.headers.get_all(SET_COOKIE).iter();
    all.map(|it| it.to_str().unwrap().split(';').next().unwrap())
        .collect()
}

#[tokio::test(start_paused = true)]
async fn repeats_during_and_after_the_first_get_its_answer() {
    for (item, location) in [
        ("tea", "/shop/orders/1"),
        ("abroad", "https://pay.example/1"),
    ] {
        let site = site(MemoryStore::default());
        let (first, second) = tokio::join!(site.order("k", item), site.order("k", item));
        for answer in [first, second, site.order("k", item).await] {
            assert_eq!(
                (answer.status, answer.header("location")),
                (303, Some(location))
            );
            assert_eq!(
                cookies(&answer),
                ["order=1", "tower_nav_flash=1.success.Order1"]
            );
        }
        assert_eq!(site.runs(), 1);
    }
}

#[tokio::test(start_paused = true)]
async fn a_repeat_gets_the_answer_of_a_first_that_hung_up_and_its_own_filters_headers() {
    let site = site(MemoryStore::default());
    let post = |seen: u16| {
        let mut request = request("/shop/a", "user=ada", "_tower_nav_key=k&item=tea");
        request.headers_mut().insert("x-seen", seen.into());
        send(&site.router, request)
    };
    assert!(post(1).now_or_never().is_none());
    assert_eq!(
        cookies(&post(2).await),
        ["seen=2", "order=1", "tower_nav_flash=1.success.Order1"]
    );
    assert_eq!(site.runs(), 1);
}

#[tokio::test(start_paused = true)]
async fn anything_but_the_same_form_from_the_same_visitor_is_new() {
    let site = site(MemoryStore::default());
    let sent = [
        ("/shop/a", "user=ada", "_tower_nav_key=k&item=tea"),
        ("/shop/b", "user=ada", "_tower_nav_key=k&item=tea"),
        ("/shop/a", "user=ada", "_tower_nav_key=k&item=jam"),
        ("/shop/a", "user=ada", "_tower_nav_key=l&item=tea"),
        ("/shop/a", "user=pip", "_tower_nav_key=k&item=tea"),
        (
            "/shop/a",
            "tower_nav_browser=ada",
            "_tower_nav_key=k&item=tea",
        ),
        (
            "/shop/a",
            "tower_nav_browser=pip",
            "_tower_nav_key=k&item=tea",
        ),
        (
            "/shop/a",
            "tower_nav_browser=pip; user=joe",
            "_tower_nav_key=k&item=tea",
        ),
    ];
    for _ in 0..2 {
        for (number, (url, cookie, body)) in (1..).zip(sent) {
            let answer = send(
                &site.router,
                request(url, &format!("{cookie}; ad={}", site.runs()), body),
            )
            .await;
            assert_eq!(cookies(&answer)[0], format!("order={number}"));
        }
    }
    // Nothing tells the visitor, or there is no key.
    for (cookie, body) in [("", "_tower_nav_key=k&item=tea"), ("user=ada", "item=tea")].repeat(2) {
        send(&site.router, request("/shop/a", cookie, body)).await;
    }
    assert_eq!(site.runs(), sent.len() + 4);
}

#[tokio::test(start_paused = true)]
async fn after_a_refusal_or_a_failure_the_form_can_be_sent_again() {
    for (item, status) in [("bad", 422), ("broken", 500), ("panic", 500)] {
        let site = site(MemoryStore::default());
        let (first, second) = tokio::join!(site.order("k", item), site.order("k", item));
        assert_eq!(
            [
                first.status,
                second.status,
                site.order("k", item).await.status
            ],
            [status, 303, 303]
        );
        assert_eq!(site.runs(), 2);
    }
}

#[tokio::test(start_paused = true)]
async fn a_repeat_is_a_409_if_the_first_is_too_slow_or_its_answer_too_large() {
    for item in ["slow", "long"] {
        let site = site(MemoryStore::default());
        let (first, second) = tokio::join!(site.order("k", item), site.order("k", item));
        assert_eq!((first.status, second.status, site.runs()), (303, 409, 1));
    }
}

#[tokio::test(start_paused = true)]
async fn each_page_has_a_key_of_its_own_and_no_cache_reuses_it() {
    let site = site(MemoryStore::default());
    let first = get(&site.router, "/shop/a").await;
    let [cookie] = cookies(&first)[..] else {
        panic!()
    };
    let second = get_with(&site.router, "/shop/a", &[("cookie", cookie)]).await;
    assert!(cookie.starts_with("tower_nav_browser=1.") && cookies(&second).is_empty());
    assert!(first.document.contains("_tower_nav_key") && first.document != second.document);
    assert_eq!(
        [&first, &second].map(|it| it.header("cache-control")),
        [Some("no-store"); 2]
    );
}

#[tokio::test(start_paused = true)]
async fn the_default_store_is_bounded_in_count_and_time() {
    let site = site(MemoryStore::new(2, Duration::from_secs(60)));
    for (key, runs) in [("a", 1), ("b", 2), ("a", 2), ("c", 3), ("b", 3), ("a", 4)] {
        site.order(key, "tea").await;
        assert_eq!(site.runs(), runs, "{key}");
    }
    pass(60_000).await;
    site.order("a", "tea").await;
    assert_eq!(site.runs(), 5);
}

/// Gives this claim, or else fails, and can store nothing.
struct Fixed(Option<Claim>, Log<Vec<u8>>);

impl Store for Fixed {
    fn claim(&self, _: [u8; 32]) -> BoxFuture<'_, Result<Claim, BoxError>> {
        Box::pin(ready(self.0.clone().ok_or_else(|| "down".into())))
    }

    fn complete(&self, _: [u8; 32], answer: Vec<u8>) -> BoxFuture<'_, Result<(), BoxError>> {
        self.1.push(answer);
        Box::pin(ready(Err("down".into())))
    }

    fn release(&self, _: [u8; 32]) -> BoxFuture<'_, Result<(), BoxError>> {
        Box::pin(ready(Err("down".into())))
    }
}

#[tokio::test(start_paused = true)]
async fn a_store_that_fails_or_has_another_version_never_makes_it_run_twice() {
    const VERSION_1: &str = "1\napp /shop/orders/1\nset-cookie order=1\n\
        set-cookie tower_nav_flash=1.success.Order1; Path=/; Max-Age=60; SameSite=Lax";
    let (stored, answered) = (Log::new(), |it: &str| Some(Claim::Answered(it.into())));
    for (claim, status, runs) in [
        (None, 503, 0),
        (Some(Claim::Granted), 303, 1),
        (answered(VERSION_1), 303, 0),
        (answered("2\napp /"), 409, 0),
        (answered("1\napp /\n\0"), 409, 0),
    ] {
        let site = site(Fixed(claim, stored.clone()));
        assert_eq!(
            (site.order("k", "tea").await.status, site.runs()),
            (status, runs)
        );
    }
    assert_eq!(stored.all(), [VERSION_1.as_bytes()]);
}

#[tokio::test(start_paused = true)]
async fn the_same_fields_with_another_file_are_new() {
    let site = site(MemoryStore::default());
    let part =
        |head, text| format!("--X\r\ncontent-disposition: form-data; {head}\r\n\r\n{text}\r\n");
    for (content, runs) in [("one", 1), ("one", 1), ("two", 2)] {
        let parts = [
            part("name=_tower_nav_key", "k"),
            part("name=item", "tea"),
            part("name=f; filename=a", content),
        ];
        let mut request = request("/shop/a", "user=ada", &(parts.concat() + "--X--"));
        let kind = "multipart/form-data; boundary=X".parse().unwrap();
        request.headers_mut().insert("content-type", kind);
        assert_eq!(
            (send(&site.router, request).await.status, site.runs()),
            (303, runs)
        );
    }
}
