//! A layer around the router that calls it more than once, and a step that calls another router.

use std::sync::Arc;

use futures_util::FutureExt;
use tokio::sync::mpsc;
use tower::layer::layer_fn;
use tower::{Service, ServiceExt, service_fn};
use tower_nav::server::HttpService;
use tower_nav::{
    BeforeLayer, BoxError, Html, Layout, NavigationError, NavigationRequest, Outcome, Page, Route,
    Router, Scope, Slot,
};

use crate::support::http::{get, html, name, request, send, value};
use crate::support::{Trace, error, error_views, fail, logs, sleep, status, text};

fn wrapped<F>(
    router: Router<Html>,
    call: impl Fn(Router<Html>, NavigationRequest) -> F + Copy + Send + Sync + 'static,
) -> HttpService
where
    F: Future<Output = Result<Outcome<Html>, NavigationError>> + Send + 'static,
{
    logs::install();
    let layer = layer_fn(|router: Router<Html>| service_fn(move |nav| call(router.clone(), nav)));
    HttpService::new(router.wrap(layer))
}

fn to(nav: &NavigationRequest, path: &str) -> NavigationRequest {
    nav.rewrite(nav.location().with_path(path))
}

/// Takes 10 ms, and gives `page|side` with a header.
fn with_slot() -> Scope<Html> {
    let layout = Layout::show(|frame, content: Html| {
        Html::from_iter([content, "|".into(), frame.slot("side").unwrap_or_default()])
    });
    let route = Route::fetch(async |nav| {
        nav.set_header(name("etag"), value("1"));
        sleep(10).await;
        Ok(nav.get::<u8>()?)
    });
    Scope::new()
        .layout(layout)
        .slot("side", Slot::show(|_| Html::text("side")))
        .route("/", route.show(|_, _| Html::text("page")))
}

#[tokio::test(start_paused = true)]
async fn a_call_that_fails_takes_nothing_from_one_beside_it() {
    let router = Router::builder()
        .nest("/good", with_slot().state(async |_| Ok(7_u8)))
        .route("/bad", html("").before(fail(500)));
    let service = wrapped(router.build().unwrap(), async |mut router, nav| {
        tokio::join!(
            router.call(to(&nav, "/good")),
            router.call(to(&nav, "/bad"))
        )
        .0
    });

    let reply = get(&service, "/").await;
    assert_eq!(
        (&*reply.summary(), reply.header("etag")),
        ("200 page|side", vec!["1"])
    );
}

#[tokio::test(start_paused = true)]
async fn a_call_that_outlives_the_response_has_its_slots_and_state_to_its_end() {
    let (trace, (pages, mut made)) = (Trace::default(), mpsc::unbounded_channel::<Html>());
    let closed = trace.clone();
    let scope = with_slot().state_with_close(async |_| Ok(7_u8), move |_| closed.push("closed"));
    let router = Router::builder().config(pages).nest("/", scope);
    let service = wrapped(router.build().unwrap(), async |mut router, nav| {
        let pages = nav.config::<mpsc::UnboundedSender<Html>>()?.clone();
        let send = move |it: Result<Outcome<_>, _>| {
            pages.send(it.unwrap().into_page().unwrap().into_view())
        };
        tokio::spawn(router.call(nav).map(send));
        sleep(5).await;
        Ok(Outcome::Page(Page::html("stale")))
    });

    assert_eq!(get(&service, "/").await.summary(), "200 stale");
    assert!(trace.take().is_empty());
    assert!(made.recv().await.unwrap().as_str().contains("side"));
    assert_eq!(trace.take(), ["closed"]);
}

#[tokio::test]
async fn nothing_of_an_abandoned_call_reaches_the_next_or_a_fallback() {
    let first = html("").before(async |nav| {
        nav.insert(1_u8);
        nav.append_header(name("set-cookie"), value("first=1"));
        Err(error(404))
    });
    let second = Route::show(|nav| Ok(Html::text(nav.get::<u8>()?.to_string())));
    let router = Router::builder().route("/first/:next", first).nest(
        "/second",
        Scope::new().state(async |_| Ok(2_u8)).route("/", second),
    );
    let service = wrapped(router.build().unwrap(), async |mut router, nav| {
        let next = to(&nav, &nav.location().path()["/first".len()..]);
        drop(router.call(nav).await);
        router.call(next).await
    });
    let cached = http::Response::builder().header("cache-control", "max-age=60");
    let cached = cached.body(String::new()).unwrap();
    let service = service.fallback(service_fn(move |_| std::future::ready(Ok(cached.clone()))));

    assert_eq!(
        send(&service, request("GET", "/first/second"))
            .await
            .summary(),
        "200 2"
    );
    let file = send(&service, request("GET", "/first/file")).await;
    assert_eq!(
        [file.header("cache-control"), file.header("set-cookie")],
        [vec!["max-age=60"], vec![]]
    );
}

#[tokio::test]
async fn a_failure_discards_as_much_when_the_request_comes_with_data() {
    let route = text("").before(async |nav| {
        nav.set_header(name("content-disposition"), value("attachment"));
        Err(error(404))
    });
    let router = Router::builder()
        .error_views(error_views())
        .route("/", route);
    let nav = NavigationRequest::parse("/").unwrap().with_data(1);

    let page = router
        .build()
        .unwrap()
        .oneshot(nav)
        .await
        .unwrap()
        .into_page()
        .unwrap();
    assert_eq!((page.status(), page.headers().len()), (status(404), 0));
}

#[tokio::test]
async fn a_steps_router_shares_the_once_of_a_layer_around_the_router() {
    let (trace, key) = (Trace::default(), Arc::new(()));
    let loads = trace.clone();
    let load = async move |nav: NavigationRequest| -> Result<(), BoxError> {
        nav.once(&key, async move |_| loads.push("load")).await;
        Ok(())
    };
    let inner = Router::builder().route("/", html("").before(load.clone()));
    let inner = inner.build().unwrap();
    let route = html("page").before(async |nav| Ok(inner.oneshot(nav).await.map(drop)?));
    let router = Router::builder().route("/", route).build().unwrap();

    let service = HttpService::new(router.wrap(BeforeLayer::new(load)));
    assert_eq!(get(&service, "/").await.summary(), "200 page");
    assert_eq!(trace.take(), ["load"]);
}
