//! How often the hot paths allocate.

use std::collections::HashMap;
use std::hint::black_box;

use axum::body::{Body, Bytes};
use futures_util::{FutureExt, stream};
use http::{Request, Uri};
use tower::{Service, ServiceBuilder};
use tower_nav::server::HttpService;
use tower_nav::{
    AfterLayer, BeforeLayer, BoxError, Html, Location, NavigationRequest, Route, Router,
    RouterBuilder,
};

fn count(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

fn table() -> RouterBuilder<Html> {
    let echo = Route::show(|nav| Ok(Html::from(nav.param::<String>("id")?)));
    Router::builder()
        .route("/books/:id", echo.clone())
        .route("/about", echo)
}

async fn filter(nav: NavigationRequest) -> Result<(), BoxError> {
    assert_eq!(nav.location().path(), "/books/7");
    Ok(())
}

/// From `http::Request` to `http::Response`.
fn per_request(service: HttpService) -> u64 {
    let mut service = service;
    let mut serve = || {
        let mut request = Request::new(String::new());
        *request.uri_mut() = Uri::from_static("/books/7");
        assert_eq!(
            service
                .call(request)
                .now_or_never()
                .unwrap()
                .unwrap()
                .status(),
            200
        );
    };
    serve();
    count(serve)
}

fn bare(table: RouterBuilder<Html>) -> u64 {
    per_request(HttpService::new(table.build().unwrap()).document(|it| it.into_page().into_view()))
}

#[test]
fn a_request_allocates_at_most_four_times() {
    let allocations = bare(table());
    assert!(allocations <= 4, "{allocations}");
}

#[test]
fn a_small_before_filter_allocates_nothing() {
    let twenty = (0..20).fold(table(), |table, _| table.before(filter));
    assert_eq!(bare(twenty), bare(table()));
}

#[test]
fn a_large_before_filter_allocates_once() {
    let large = async |nav| {
        let held = black_box([0_u8; 200]);
        filter(nav).await?;
        assert_eq!(black_box(held).len(), 200);
        Ok(())
    };
    let twenty = (0..20).fold(table(), |table, _| table.before(large));
    assert_eq!(bare(twenty) - bare(table()), 20);
}

#[test]
fn composed_layers_allocate_nothing_of_their_own() {
    let (before, after) = (
        BeforeLayer::new(filter),
        AfterLayer::new(async |_, page| Ok(page)),
    );
    let stack = ServiceBuilder::new()
        .layer(before)
        .layer(after)
        .layer(before)
        .layer(after)
        .layer(before);
    assert_eq!(
        bare(table().layer(stack)),
        bare(table().layer(ServiceBuilder::new()))
    );
}

#[test]
fn cloning_a_router_allocates_nothing() {
    let router = table()
        .before(filter)
        .build()
        .unwrap()
        .wrap(ServiceBuilder::new());
    let service = HttpService::new(router.clone()).head(Html::markup("<style></style>"));
    assert_eq!(count(|| drop((router.clone(), service.clone()))), 0);
}

#[test]
fn matching_and_reading_up_to_three_plain_params_allocate_nothing() {
    let route = Route::show(|_| Html::default());
    let patterns = [
        "/books/new/cover",
        "/books/:id/:part",
        "/:a/:b/:c/d/e",
        "/files/*path",
    ];
    let router = patterns
        .iter()
        .fold(table(), |table, it| table.route(it, route.clone()))
        .build()
        .unwrap();
    for url in [
        "/about",
        "/books/7?q=1",
        "/books/new/cover",
        "/books/new/index",
        "/1/2/3/d/e",
        "/files/a/b",
        "/files/.hidden",
    ] {
        let uri = Uri::from_static(url);
        assert_eq!(
            count(|| assert!(router.matches(&Location::from_uri(&uri)))),
            0,
            "{url}"
        );
    }

    let nav = NavigationRequest::matching("/books/:id", "/books/7").unwrap();
    let read = || {
        assert_eq!(
            (nav.params().get("id"), nav.param::<u32>("id").unwrap()),
            (Some("7"), 7)
        )
    };
    assert_eq!(count(read), 0);
}

/// The most bytes in use at once, and how many were allocated in all, for a form sent in small chunks.
fn cost_of_form(kind: &str, body: String, status: u16) -> (u64, u64) {
    let route =
        Route::show(|_| Html::default()).action(async |_, _: HashMap<String, String>| Ok(()));
    let mut service = HttpService::new(Router::builder().route("/", route).build().unwrap());
    let body = Bytes::from(body);
    let chunks = (0..body.len()).step_by(100);
    let chunks = chunks.map(move |at| Ok::<_, BoxError>(body.slice(at..body.len().min(at + 100))));
    let request = Request::post("/").header("content-type", kind);
    let request = request
        .body(Body::from_stream(stream::iter(chunks)))
        .unwrap();

    let cost = allocation_counter::measure(|| {
        let Ok(response) = service.call(request).now_or_never().unwrap();
        assert_eq!(response.status(), status);
    });
    (cost.bytes_max, cost.bytes_total)
}

#[test]
fn a_form_takes_memory_linear_in_its_size_and_a_larger_one_is_not_held() {
    const MIB: usize = 1024 * 1024;
    let url_encoded = |size| format!("a={}", "%0D%0A+x".repeat(size / 8 - 1));
    let multipart = |size| {
        let text = "\r\n--b\r\nx".repeat(size / 8 - 10);
        format!("--bb\r\ncontent-disposition: form-data; name=a\r\n\r\n{text}\r\n--bb--")
    };
    let kinds: [(_, &dyn Fn(usize) -> String); 2] = [
        ("application/x-www-form-urlencoded", &url_encoded),
        ("multipart/form-data; boundary=bb", &multipart),
    ];
    for (kind, body) in kinds {
        for size in [MIB / 16, 2 * MIB] {
            let (most, all) = cost_of_form(kind, body(size), 303);
            assert!(
                most < 5 * size as u64 && all < 10 * size as u64,
                "{kind}: {most}, {all} for {size}"
            );
        }
        let (most, _) = cost_of_form(kind, body(20 * MIB), 413);
        assert!(most < 5 * MIB as u64, "{kind}: {most}");
    }
}

#[test]
fn an_action_costs_a_page_request_no_allocation() {
    let route = || Route::show(|nav| Ok(Html::from(nav.param::<String>("id")?)));
    let with_action = route().action(async |_, ()| Ok(()));
    assert_eq!(
        bare(Router::builder().route("/books/:id", with_action)),
        bare(Router::builder().route("/books/:id", route()))
    );
}
