//! Headers are settled once, when the outcome is known.

use tower::layer::layer_fn;
use tower::{Layer, ServiceExt};
use tower_http::compression::CompressionLayer;
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, Cancel, Html, Layout, NavigationRequest, Outcome, Page, Redirect, Route, Router,
    RouterBuilder, step_fn,
};

use crate::headers::append;
use crate::support::http::{
    Client, get, html, name, request, send, service, under_axum, under_hyper, value, values,
};
use crate::support::{fail, status};

fn page(header: &str, text: &str) -> Page<Html> {
    Page::new(Html::default()).with_header(name(header), value(text))
}

/// A route for each way to end.
fn endings(route: Route<Html>) -> RouterBuilder<Html> {
    let stop = |error: fn() -> BoxError| route.clone().before(async move |_| Err(error()));
    let to_home = async |_, _| Err(Redirect::to("/").into());
    Router::builder()
        .route("/", route.clone())
        .route("/redirect", stop(|| Redirect::to("/").into()))
        .route("/cancel", stop(|| Cancel.into()))
        .route("/plain", route.clone().before(fail(502)))
        .route("/view", route.clone().before(fail(404)))
        .route(
            "/handled",
            route.clone().before(fail(502)).on_error(to_home),
        )
        .error_view(status(404), |_, _| Html::default())
}

#[tokio::test]
async fn a_hook_has_the_last_word_however_the_navigation_ends() {
    let route = html("").before(async |nav| {
        nav.on_response(|response| {
            let told = format!(
                "{:?} {:?}",
                response.ending(),
                values(response.headers(), "x-end")
            );
            response.headers_mut().insert("x-end", value(&told));
        });
        nav.on_response(|response| _ = response.headers_mut().append("x-end", value("inner")));
        Ok(())
    });
    let service = service(endings(route));
    for (uri, ending) in [
        ("/", "Page(200)"),
        ("/redirect", "Redirected(303)"),
        ("/cancel", "Cancelled"),
        ("/plain", "Failed(502)"),
        ("/view", "Page(404)"),
        ("/handled", "Redirected(303)"),
    ] {
        let expected = format!(r#"{ending} ["inner"]"#);
        assert_eq!(get(&service, uri).await.header("x-end"), [expected]);
    }
}

fn private() -> Route<Html> {
    html("").before(async |nav| {
        nav.on_response(|response| response.make_private());
        Ok(())
    })
}

#[tokio::test]
async fn hooks_also_run_for_an_adapter_of_ones_own_and_for_a_router_inside_a_step() {
    let inner = Router::builder().route("/", private()).build().unwrap();
    let nav = NavigationRequest::from(request("GET", "/").into_parts().0);
    let page = inner
        .clone()
        .oneshot(nav)
        .await
        .unwrap()
        .into_page()
        .unwrap();
    assert_eq!(values(page.headers(), "cache-control"), ["private"]);

    let delegate = step_fn(async move |nav| Ok(inner.oneshot(nav).await?.into_page().unwrap()));
    let outer = service(Router::builder().route("/", Route::show_service(delegate)));
    assert_eq!(get(&outer, "/").await.header("cache-control"), ["private"]);
}

#[tokio::test]
async fn making_a_response_private_leaves_nothing_for_a_shared_cache() {
    for (set, sent) in [
        ("PUBLIC,max-age=60, s-maxage=600", "private, max-age=60"),
        (r#"private="a, b", no-cache"#, "private, no-cache"),
        ("private, max-age=5", "private, max-age=5"),
        ("no-store", "no-store"),
    ] {
        let router = Router::builder()
            .before(append("cache-control", set))
            .before(append("cdn-cache-control", "max-age=600"));
        let reply = get(&service(router.route("/", private())), "/").await;
        assert_eq!(reply.header("cache-control"), [sent]);
        assert_eq!(reply.header("cdn-cache-control"), [""; 0]);
    }
}

#[tokio::test]
async fn a_failure_is_not_cached_as_the_pages_are() {
    let layout = Layout::show(|_, _| page("cache-control", "max-age=60"));
    let from_layout = service(endings(html("")).layout(layout));
    assert_eq!(
        get(&from_layout, "/view").await.header("cache-control"),
        ["no-store"]
    );

    for header in ["cache-control", "surrogate-control"] {
        let service = service(endings(html("")).before(append(header, "max-age=60")));
        for uri in ["/plain", "/view", "/handled"] {
            let reply = get(&service, uri).await;
            assert_eq!(reply.header("cache-control"), ["no-store"], "{uri}");
            assert_eq!(reply.header("surrogate-control"), [""; 0]);
        }
        for uri in ["/", "/redirect"] {
            assert_eq!(get(&service, uri).await.header(header), ["max-age=60"]);
        }
    }
}

#[tokio::test]
async fn a_handler_or_an_error_view_can_choose_to_be_cached() {
    let by_request = async |nav: NavigationRequest, _| {
        nav.set_header(name("cache-control"), value("max-age=5"));
        Ok(Page::new(Html::default()))
    };
    let router = Router::builder()
        .before(append("cache-control", "max-age=60"))
        .route("/gone", html("").before(fail(410)).on_error(by_request))
        .error_view(status(404), |_, _| page("cache-control", "max-age=5"));
    let service = service(router);
    for uri in ["/gone", "/nowhere"] {
        assert_eq!(
            get(&service, uri).await.header("cache-control"),
            ["max-age=5"]
        );
    }
}

#[tokio::test]
async fn vary_adds_up() {
    let router = Router::builder()
        .before(append("vary", "cookie"))
        .layout(Layout::show(|_, _| page("vary", "origin")))
        .route("/", Route::show(|_| page("vary", "accept-language")));
    let reply = get(&service(router), "/").await;
    assert_eq!(
        reply.header("vary"),
        ["cookie", "origin", "accept-language"]
    );
}

#[tokio::test]
async fn a_routes_cookie_is_sent_however_it_ends_even_if_a_layer_around_the_router_answers() {
    let router = endings(html("").before(append("set-cookie", "session=2")))
        .build()
        .unwrap();
    let answering = router.clone().wrap(layer_fn(|inner: Router<Html>| {
        step_fn(async move |nav| {
            drop(inner.oneshot(nav.rewrite(nav.location().clone())).await);
            Ok(Outcome::Page(Page::new(Html::default())))
        })
    }));
    for service in [router, answering].map(HttpService::new) {
        for uri in ["/", "/redirect", "/cancel", "/plain", "/view", "/handled"] {
            assert_eq!(
                get(&service, uri).await.header("set-cookie"),
                ["session=2"],
                "{uri}"
            );
        }
    }
}

#[tokio::test]
async fn an_answer_with_no_body_gains_no_type() {
    for code in [204, 304] {
        let feed = Route::show(move |_| page("etag", "\"1\"").with_status(status(code)));
        let reply = get(&service(Router::builder().route("/", feed)), "/").await;
        assert_eq!(
            (
                reply.header("etag").len(),
                reply.header("content-type").len()
            ),
            (1, 0)
        );
    }
}

#[tokio::test]
async fn behind_compression_head_has_the_headers_of_get() {
    let pages = service(Router::builder().route("/", html("A page that is long enough")));
    let app = axum::Router::new().fallback_service(pages.clone());
    for address in [
        under_hyper(CompressionLayer::new().layer(pages)).await,
        under_axum(app.layer(CompressionLayer::new())).await,
    ] {
        let mut client = Client::connect(address).await;
        for encoding in ["gzip", "identity"] {
            let mut headers = Vec::new();
            for method in ["HEAD", "GET"] {
                let mut request = request(method, "/");
                request
                    .headers_mut()
                    .insert("accept-encoding", value(encoding));
                let reply = client.send(request).await;
                let names = ["content-length", "content-encoding", "vary"];
                headers.push(names.map(|it| reply.header(it).concat()));
            }
            assert_eq!(headers[0], headers[1], "{encoding}");
        }
    }
}

#[tokio::test]
async fn a_layer_around_a_rewrite_has_its_say_on_the_way_out_and_over_a_fallback_service() {
    let router = Router::builder().route("/", html("")).build().unwrap();
    let router = router.wrap(layer_fn(|inner: Router<Html>| {
        step_fn(async move |nav| {
            let routed = inner.oneshot(nav.rewrite(nav.location().clone())).await;
            nav.append_header(name("set-cookie"), value("a=1"));
            nav.on_response(|response| response.make_private());
            Ok(routed?)
        })
    }));
    let files = axum::Router::new().fallback(([("cache-control", "public, max-age=9")], ""));
    let service = HttpService::new(router).fallback(files);
    for (uri, caching) in [("/", "private"), ("/file", "private, max-age=9")] {
        let reply = send(&service, request("GET", uri)).await;
        assert_eq!(
            [reply.header("set-cookie"), reply.header("cache-control")],
            [["a=1"], [caching]]
        );
    }
}
