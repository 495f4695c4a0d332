use axum::body::Body;
use axum::http::header::{COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, HeaderValue, Request};
use tower::ServiceExt;
use tower_nav::Page;

use super::*;

const HELLO: &str = "tower_nav_flash=1.info.Hello";

/// A visitor who keeps the one cookie.
#[derive(Default)]
struct Jar(String);

impl Jar {
    fn keep(&mut self, headers: &HeaderMap) {
        for cookie in headers.get_all(SET_COOKIE) {
            let cookie = cookie.to_str().unwrap();
            let is_over = cookie.contains("Max-Age=0");
            self.0 = cookie
                .split(';')
                .next()
                .filter(|_| !is_over)
                .unwrap_or("")
                .into();
        }
    }

    async fn visit(&mut self, url: &str) -> String {
        let mut url = url.to_owned();
        loop {
            let answer = get_with(&site(), &url, &[("cookie", &self.0)]).await;
            self.keep(&answer.headers);
            match answer.header("location") {
                Some(next) => url = next.to_owned(),
                None => return answer.text(),
            }
        }
    }
}

#[tokio::test]
async fn a_message_survives_redirects_and_shows_once_on_a_page_or_an_error_page() {
    for then in ["/", "/moved", "/nope", "/other"] {
        let mut jar = Jar::default();
        assert_eq!(
            jar.visit(&format!("/save?then={then}")).await,
            "success: Saved"
        );
        assert_eq!(jar.visit("/").await, "-", "{then}");
    }
}

#[tokio::test]
async fn a_plain_axum_handler_can_send_one() {
    let save = async || {
        let cookie = Flash::success("Saved").to_set_cookie();
        ([(SET_COOKIE, cookie)], axum::response::Redirect::to("/"))
    };
    let app = axum::Router::new().route("/save", axum::routing::post(save));
    let posted = app
        .oneshot(Request::post("/save").body(Body::empty()).unwrap())
        .await;
    let mut jar = Jar::default();
    jar.keep(posted.unwrap().headers());
    assert_eq!(
        [jar.visit("/").await, jar.visit("/").await],
        ["success: Saved", "-"]
    );
}

#[tokio::test]
async fn a_page_can_show_one_message_and_send_the_next() {
    let mut jar = Jar(HELLO.into());
    assert_eq!(
        [jar.visit("/save").await, jar.visit("/").await],
        ["info: Hello", "success: Saved"]
    );
    let answer = get_with(&site(), "/save", &[("cookie", HELLO)]).await;
    assert_eq!(answer.headers.get_all(SET_COOKIE).iter().count(), 1);
}

#[tokio::test]
async fn an_error_handler_can_send_one() {
    assert_eq!(Jar(HELLO.into()).visit("/broken").await, "error: Sorry");
}

#[tokio::test]
async fn only_an_answer_that_sends_or_shows_one_touches_cookies_and_caching() {
    let plain = get(&site(), "/").await;
    assert_eq!(
        (plain.header("set-cookie"), plain.header("cache-control")),
        (None, None)
    );
    let showing = get_with(&site(), "/", &[("cookie", HELLO)]).await;
    assert_eq!(showing.header("cache-control"), Some("no-store"));
}

#[tokio::test]
async fn answers_that_the_visitor_does_not_see_do_not_use_it_up() {
    for request in [
        Request::head("/"),
        Request::get("/stay"),
        Request::get("/favicon.ico").header("sec-fetch-dest", "image"),
        Request::get("/").header("sec-purpose", "prefetch"),
        Request::get("/").header("x-sec-purpose", "prefetch"),
        Request::get("/")
            .header("sec-fetch-dest", "empty")
            .header("accept", "*/*"),
    ] {
        let answer = send(
            &site(),
            request.header(COOKIE, HELLO).body(String::new()).unwrap(),
        )
        .await;
        assert_eq!(answer.header("set-cookie"), None);
        assert!(!answer.document.contains("Hello"));
    }
}

#[tokio::test]
async fn any_text_comes_through_unchanged_and_inert() {
    let text = "</script><b>\"a\"; Path=/x,\nSet-Cookie: b=c %41 + é.\u{2028}!";
    let url = tower_nav::Location::parse("/save?then=/")
        .unwrap()
        .with_query_pair("text", text);
    assert_eq!(
        Jar::default().visit(url.as_str()).await,
        format!("success: {text}")
    );
}

#[tokio::test]
async fn a_corrupt_or_newer_cookie_reads_as_absent() {
    for value in [
        "",
        "1",
        "1.info",
        "2.info.Hello",
        "1.loud.Hello",
        "1.info.%FF",
        "...",
    ] {
        let mut jar = Jar(format!("tower_nav_flash={value}"));
        assert_eq!(jar.visit("/").await, "-", "{value}");
    }
    assert_eq!(Jar(format!("not_{HELLO}")).visit("/").await, "-");
}

#[tokio::test]
async fn it_is_found_among_other_cookies_and_headers() {
    let others = HeaderValue::from_bytes(&[b"a=\xff; ", HELLO.as_bytes(), b"; c"].concat());
    let request = Request::get("/")
        .header(COOKIE, "x=y")
        .header(COOKIE, others.unwrap());
    assert_eq!(
        send(&site(), request.body(String::new()).unwrap())
            .await
            .text(),
        "info: Hello"
    );
}

#[tokio::test]
async fn a_long_message_is_cut_to_fit_a_cookie() {
    let flash = Flash::warning("€".repeat(2000));
    assert_eq!(flash.text(), "€".repeat(333));
    assert!(flash.to_set_cookie().len() <= 4096);
    let forged = Jar(format!("tower_nav_flash=1.info.{}", "a".repeat(50_000)))
        .visit("/")
        .await;
    assert_eq!(forged, format!("info: {}", "a".repeat(1000)));
}

/// The `Set-Cookie` and `Cache-Control` of a route, when a message is waiting.
async fn headers_of(route: Route<Html>) -> [Option<String>; 2] {
    let router = Router::builder().layer(FlashLayer::new()).route("/", route);
    let answer = get_with(&router.build().unwrap(), "/", &[("cookie", HELLO)]).await;
    ["set-cookie", "cache-control"].map(|it| answer.header(it).map(str::to_owned))
}

fn page_with(name: &'static str, value: &'static str) -> Route<Html> {
    Route::show(move |_| Ok(Page::new(Html::default()).with_header(name.parse()?, value.parse()?)))
}

#[tokio::test]
async fn a_page_that_shows_one_is_not_stored_whatever_it_asks_for() {
    let [cookie, caching] = headers_of(page_with("cache-control", "public, max-age=600")).await;
    assert!(cookie.unwrap().contains("Max-Age=0"));
    assert_eq!(caching.unwrap(), "no-store");
}

#[tokio::test]
async fn it_is_not_cleared_by_an_ending_that_cannot_show_it() {
    let broken = || text("").before(async |_| Err(failure(503)));
    for route in [
        broken(),
        broken().on_error(async |_, _| Err(Redirect::to("/").into())),
        broken().on_error(async |_, _| Err(Cancel.into())),
        page_with("content-type", "application/atom+xml"),
        Route::show(|_| Page::new(Html::default()).with_status(StatusCode::NOT_MODIFIED)),
    ] {
        assert_eq!(headers_of(route).await[0], None);
    }
}

#[tokio::test]
async fn of_two_that_are_sent_the_later_goes_out_also_if_the_route_fails() {
    let route = text("").before(save).before(async |nav| {
        Flash::error("Later").send(&nav);
        Err(failure(503))
    });
    assert!(
        headers_of(route).await[0]
            .as_ref()
            .unwrap()
            .contains("1.error.Later")
    );
}
