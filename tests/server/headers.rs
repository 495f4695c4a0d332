use tower::util::MapRequestLayer;
use tower_nav::server::HttpService;
use tower_nav::{
    BoxError, Cancel, Html, Layout, Location, NavigationRequest, Page, Redirect, Route, Router,
};

use crate::support::http::{Client, get, html, name, request, send, service, under_hyper, value};
use crate::support::{Done, fail, status};

pub(crate) fn append(
    header: &'static str,
    text: &'static str,
) -> impl Fn(NavigationRequest) -> Done + Clone {
    move |nav| {
        nav.append_header(name(header), value(text));
        std::future::ready(Ok(()))
    }
}

#[tokio::test]
async fn the_header_of_a_page_replaces_that_of_a_step_but_cookies_add_up() {
    let route = Route::show(|nav| {
        nav.set_header(name("x-set"), value("show"));
        Page::new(Html::default())
            .with_header(name("cache-control"), value("no-store"))
            .with_header(name("set-cookie"), value("b=2"))
    });
    let router = Router::builder()
        .before(append("cache-control", "public"))
        .before(append("set-cookie", "a=1"))
        .before(append("x-set", "filter"))
        .route("/", route);

    let reply = get(&service(router), "/").await;
    assert_eq!(reply.header("cache-control"), ["no-store"]);
    assert_eq!(reply.header("set-cookie"), ["a=1", "b=2"]);
    assert_eq!(reply.header("x-set"), ["show"]);
}

#[tokio::test]
async fn a_redirect_keeps_its_cookies() {
    let route = html("")
        .before(append("set-cookie", "b=2"))
        .before(async |_| Err(Redirect::to("/").into()));
    let reply = get(
        &service(
            Router::builder()
                .before(append("set-cookie", "a=1"))
                .route("/out", route),
        ),
        "/out",
    )
    .await;
    assert_eq!(
        (reply.status, reply.header("set-cookie")),
        (303, vec!["a=1", "b=2"])
    );
}

#[tokio::test]
async fn the_headers_of_a_guard_are_on_every_kind_of_answer_also_after_a_rewrite() {
    let router = Router::builder()
        .before(append("www-authenticate", "Basic"))
        .route("/page", html(""))
        .route(
            "/redirect",
            html("").before(async |_| Err(Redirect::to("/").into())),
        )
        .route("/cancel", html("").before(async |_| Err(Cancel.into())))
        .route("/plain", html("").before(fail(401)))
        .error_view(status(404), |_, _| Html::default())
        .build()
        .unwrap();
    let rewrite =
        |nav: NavigationRequest| nav.rewrite(Location::parse(nav.location().path()).unwrap());

    for router in [router.clone(), router.wrap(MapRequestLayer::new(rewrite))] {
        let service = HttpService::new(router);
        for (uri, status) in [
            ("/page", 200),
            ("/redirect", 303),
            ("/cancel", 204),
            ("/plain", 401),
            ("/x", 404),
        ] {
            let reply = get(&service, uri).await;
            assert_eq!(
                (reply.status, reply.header("www-authenticate")),
                (status, vec!["Basic"]),
                "{uri}"
            );
        }
    }
}

#[tokio::test]
async fn more_than_a_thousand_header_names_are_a_500_wherever_they_are_set() {
    fn headers(
        nav: &NavigationRequest,
        key: &'static str,
    ) -> impl Iterator<Item = http::HeaderName> + use<> {
        (0..nav.query::<u32>(key).unwrap().unwrap_or(0)).map(move |n| name(&format!("x-{key}-{n}")))
    }
    fn page(nav: &NavigationRequest, key: &'static str) -> Page<Html> {
        headers(nav, key).fold(Page::new(Html::default()), |page, name| {
            page.with_header(name, value("1"))
        })
    }
    let stop = |error: fn() -> BoxError| html("").before(async move |_| Err(error()));
    let router = Router::builder()
        .before(async |nav| {
            headers(&nav, "step").for_each(|name| nav.set_header(name, value("1")));
            Ok(())
        })
        .layout(Layout::show(|frame, _| page(frame.request(), "layout")))
        .route("/", Route::show(|nav| page(&nav, "page")))
        .route("/redirect", stop(|| Redirect::to("/").into()))
        .route("/cancel", stop(|| Cancel.into()));
    let service = service(router);

    let reply = get(&service, "/?step=400&page=300&layout=300").await;
    assert_eq!((reply.status, reply.headers.len()), (200, 1001));
    for uri in [
        "/?step=401&page=300&layout=300",
        "/?step=40000",
        "/?page=40000",
        "/?page=20000&layout=20000",
        "/redirect?step=40000",
        "/cancel?step=40000",
    ] {
        assert_eq!(get(&service, uri).await.status, 500, "{uri}");
    }
    assert_eq!(get(&service, "/nowhere?step=40000").await.status, 404);
}

#[tokio::test]
async fn no_status_or_framing_header_that_a_step_sets_breaks_the_connection() {
    let route = Route::show(|nav| {
        Ok(Page::new(Html::text("body")).with_status(status(nav.param("status")?)))
    });
    let router = Router::builder()
        .before(append("content-length", "3"))
        .before(append("transfer-encoding", "gzip"))
        .route("/:status", route);
    let mut client = Client::connect(under_hyper(service(router)).await).await;

    for (uri, summary) in [
        ("/200", "200 body"),
        ("/204", "204 "),
        ("/205", "205 "),
        ("/304", "304 "),
        ("/100", "500 Internal Server Error"),
        ("/101", "500 Internal Server Error"),
        ("/200/", "308 "),
        ("/no/where", "404 Not Found"),
        ("/200", "200 body"),
    ] {
        let reply = client.get(uri).await;
        assert_eq!(reply.summary(), summary);
        if matches!(reply.status, 204 | 304) {
            assert_eq!(reply.header("content-length"), [""; 0]);
        }
    }
}

#[tokio::test]
async fn a_cookie_is_found_by_its_whole_name_in_any_header() {
    let route = Route::show(|nav| {
        Html::text(
            ["id", "b", "c", "d"]
                .map(|it| nav.cookie(it).unwrap_or("-"))
                .join(" "),
        )
    });
    let mut request = request("GET", "/");
    for header in [&b"idle=1; c=\xff; id=a=b"[..], b"b=;id=later"] {
        request
            .headers_mut()
            .append("cookie", header.try_into().unwrap());
    }
    let reply = send(&service(Router::builder().route("/", route)), request).await;
    assert_eq!(reply.texts("body"), ["a=b  - -"]);
}
