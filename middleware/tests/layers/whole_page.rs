//! How often the library allocates for a whole page and a form, as the benchmarks have them. The app
//! here allocates as little as it can.

use std::time::Duration;

use axum::http::Request;
use serde::Deserialize;
use tower::ServiceExt;
use tower_nav::server::HttpService;
use tower_nav::{Html, Layout, Page, Redirect, Route, Router, Scope, Slot};
use tower_nav_middleware::auth::{SessionLayer, Visitor, require_login};
use tower_nav_middleware::timeout::TimeoutLayer;

struct Anyone;

impl Visitor for Anyone {}

#[derive(Deserialize)]
struct Sum {
    a: u8,
    b: u8,
    c: u8,
    d: u8,
    e: u8,
}

fn site() -> HttpService {
    let limit = || TimeoutLayer::new(Duration::from_secs(2));
    let root = Layout::fetch(async |_| Ok(1))
        .layer(limit())
        .hand_off("shop")
        .show(|_, content: Html| content);
    let genres = Slot::fetch(async |_| Ok(2))
        .layer(limit())
        .hand_off("genres")
        .show(|_, _| Html::markup("genres"));
    let books = Route::fetch(async |_| Ok(3))
        .layer(limit())
        .hand_off("books")
        .show(|_, _| Page::new(Html::markup("books")).with_title("Books"))
        .action(async |_, Sum { a, b, c, d, e }| {
            assert_eq!(a + b + c + d + e, 15);
            Ok(Redirect::to("/books"))
        });
    let catalogue = Scope::new()
        .layout(Layout::show(|frame, content| {
            Html::from_iter([frame.slot("genres").unwrap(), content])
        }))
        .slot("genres", genres)
        .route("/", books);
    let router = Router::builder()
        .layer(SessionLayer::new(async |_| Ok(Some(Anyone))))
        .before(require_login)
        .layout(root)
        .nest("/books", catalogue);
    HttpService::new(router.build().unwrap())
}

fn allocations(request: fn() -> Request<String>, status: u16) -> u64 {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let (runtime, site) = (runtime.enable_time().build().unwrap(), site());
    let serve = |request| {
        let response = runtime.block_on(site.clone().oneshot(request));
        assert_eq!(response.unwrap().status(), status);
    };
    serve(request());
    let request = request();
    allocation_counter::measure(|| serve(request)).count_total
}

#[test]
fn a_whole_page_allocates_a_bounded_number_of_times() {
    let count = allocations(|| Request::get("/books").body(String::new()).unwrap(), 200);
    assert!(count <= 48, "{count}");
}

#[test]
fn a_form_allocates_a_bounded_number_of_times() {
    let post = || {
        Request::post("/books")
            .header("content-type", "application/x-www-form-urlencoded")
            .header("sec-fetch-site", "same-origin")
            .body("a=1&b=2&c=3&d=4&e=5".to_owned())
            .unwrap()
    };
    let count = allocations(post, 303);
    assert!(count <= 51, "{count}");
}
