//! HTTP services as routes.

use axum::Json;
use axum::extract::{Path, Request};
use axum::routing::{any, get as on_get};
use tower::retry::RetryLayer;
use tower::{ServiceExt, service_fn};
use tower_http::cors::CorsLayer;
use tower_http::services::ServeDir;
use tower_nav::navigator::Completion;
use tower_nav::server::{HttpLayer, HttpService, MatchedRoute};
use tower_nav::{
    BoxError, Html, Layout, NavigationError, NavigationRequest, Navigator, Route, Scope, Slot,
};

use crate::support::http::*;
use crate::support::{Retries, Trace, error, fail, logs, status};
use crate::{site, streaming};

pub(crate) async fn describe(request: Request) -> String {
    let (parts, body) = request.into_parts();
    let body = axum::body::to_bytes(body, usize::MAX).await.unwrap();
    format!("{} {} {}", parts.method, parts.uri, body.escape_ascii())
        .trim_end()
        .into()
}

#[tokio::test]
async fn a_route_gets_the_whole_path_and_a_mount_what_follows_its_prefix() {
    let shop = Scope::new()
        .mount("/all", any(describe))
        .route("/all/own", html("own"));
    let builder = site()
        .base("/app")
        .route("/one/:id", Route::service(any(describe)));
    let service = streaming(builder.nest("/:shop/api", shop));

    for (url, expected) in [
        ("/app/one/a%2Fb?q='1'", "200 GET /app/one/a%2Fb?q='1'"),
        ("/app/one/7/more", "404 [error 404]"),
        ("/app/x/api/all", "200 GET /"),
        ("/app/x/api/all/?q", "200 GET /?q"),
        ("/app/x/api/all/p%C3%A4/a%2Fb/", "200 GET /p%C3%A4/a%2Fb/"),
        ("/app/x/api/allsorts", "404 [error 404]"),
        ("/app/x/api/all/own", "200 [own]"),
    ] {
        assert_eq!(
            send(&service, request("GET", url)).await.summary(),
            expected
        );
    }
}

#[tokio::test]
async fn it_gets_every_method_and_an_unread_body_of_any_size() {
    let pages = service(site().max_form_size(1).mount("/api", any(describe)));
    let mut streaming = Client::connect(under_hyper(pages.clone().streaming()).await).await;
    let with_fallback = pages.fallback(on_get("elsewhere"));
    let mut with_fallback = Client::connect(under_hyper(with_fallback).await).await;

    for client in [&mut streaming, &mut with_fallback] {
        for method in [
            "GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "PROPFIND",
        ] {
            let reply = client
                .send(request(method, "/api/x").map(|_| "{}".into()))
                .await;
            assert_eq!(reply.text(), format!("{method} /x {{}}"));
        }
        let head = client.send(request("HEAD", "/api/x")).await;
        assert_eq!(
            (head.header("content-length"), head.text()),
            (vec!["7"], "")
        );
    }
    assert_eq!(with_fallback.get("/other").await.text(), "elsewhere");
}

#[tokio::test]
async fn it_reads_what_the_steps_attached_and_no_layout_or_slot_runs() {
    let trace = Trace::default();
    let read = async |nav: NavigationRequest, Path(id): Path<u8>| -> Result<_, NavigationError> {
        Ok(Json((
            nav.get::<&str>()?,
            nav.get::<u16>()?,
            nav.param::<u8>("shop")?,
            id,
        )))
    };
    let scope = Scope::new()
        .before(async |nav| Ok(()).inspect(|()| nav.insert("ada")))
        .state(async |_| Ok(80_u16))
        .layout(Layout::fetch(trace.step("layout")).show(|_, it| it))
        .slot(
            "aside",
            Slot::fetch(trace.step("slot")).show(|_, ()| Html::default()),
        )
        .after(async |_, page| {
            Ok(page
                .with_header(name("content-length"), value("1"))
                .with_header(name("x-after"), value("1")))
        })
        .route(
            "/refused",
            Route::service(on_get("secret")).before(fail(403)),
        )
        .mount(
            "/api",
            axum::Router::new().route("/books/{id}", on_get(read)),
        );
    let service = streaming(site().nest("/:shop", scope));

    let reply = send(&service, request("GET", "/3/api/books/7")).await;
    assert_eq!(reply.text(), r#"["ada",80,3,7]"#);
    assert_eq!(reply.header("content-type"), ["application/json"]);
    assert_eq!(
        (reply.header("x-after"), reply.header("content-length")),
        (vec!["1"], vec!["14"])
    );
    assert_eq!(
        send(&service, request("GET", "/x/api/books/7"))
            .await
            .status,
        400
    );
    assert_eq!(
        send(&service, request("GET", "/3/refused")).await.summary(),
        "403 error 403"
    );
    assert_eq!(trace.take(), [""; 0]);
}

#[tokio::test]
async fn the_rules_on_caching_cover_it() {
    let cached = on_get(async || ([("cache-control", "public, max-age=60")], "data"));
    let personal = async |nav: NavigationRequest| Ok(()).inspect(|()| nav.make_private());
    let builder = site()
        .before(async |nav| {
            Ok(()).inspect(|()| nav.set_header(name("cache-control"), value("max-age=5")))
        })
        .route("/public", Route::service(cached.clone()))
        .route("/private", Route::service(cached).before(personal))
        .route("/broken", Route::service(on_get(async || status(503))));
    let service = streaming(builder);
    for (path, expected) in [
        ("/public", "public, max-age=60"),
        ("/private", "private, max-age=60"),
        ("/broken", "no-store"),
    ] {
        assert_eq!(
            send(&service, request("GET", path))
                .await
                .header("cache-control"),
            [expected]
        );
    }
}

#[tokio::test]
async fn a_cors_layer_before_the_guard_answers_a_preflight() {
    let cors = CorsLayer::new()
        .allow_origin(value("https://app.example"))
        .allow_methods([http::Method::PUT]);
    let api = Scope::new()
        .layer(HttpLayer::new(cors))
        .before(fail(401))
        .mount("", any(describe));
    let service = service(site().nest("/api", api))
        .trust_origin("https://app.example")
        .unwrap()
        .streaming();
    let from_app = |method| with_header(request(method, "/api/x"), "origin", "https://app.example");

    let preflight = send(&service, from_app("OPTIONS")).await;
    assert_eq!(
        (
            preflight.status,
            preflight.header("access-control-allow-methods")
        ),
        (200, vec!["PUT"])
    );
    let refused = send(&service, from_app("PUT")).await;
    assert_eq!(
        (
            refused.status,
            refused.header("access-control-allow-origin")
        ),
        (401, vec!["https://app.example"])
    );
}

#[tokio::test]
async fn serve_dir_sends_a_large_file_and_a_range_of_it() {
    let (folder, trace) = (tempfile::tempdir().unwrap(), Trace::default());
    let bytes = Vec::from_iter((0..8 << 20).map(|it: u32| (it % 251) as u8));
    std::fs::write(folder.path().join("large.bin"), &bytes).unwrap();
    let builder = site()
        .on_finish(trace.finish())
        .mount("/files", ServeDir::new(folder.path()));
    let mut client = Client::connect(under_hyper(streaming(builder)).await).await;

    assert!(client.get("/files/large.bin").await.bytes == bytes);
    let part = client
        .send(with_header(
            request("GET", "/files/large.bin"),
            "range",
            "bytes=1-3",
        ))
        .await;
    assert_eq!((part.status, &*part.bytes), (206, &[1, 2, 3][..]));
    let refused = client.send(request("PUT", "/files/large.bin")).await;
    assert_eq!(
        (refused.status, refused.header("allow")),
        (405, vec!["GET,HEAD"])
    );
    assert_eq!(trace.take(), ["Page(200)", "Page(206)", "Page(405)"]);
}

#[tokio::test]
async fn its_error_goes_to_the_views_and_a_retry_never_repeats_a_post() {
    let trace = Trace::default();
    let failing = service_fn({
        let trace = trace.clone();
        move |request: Request| {
            trace.push(request.method().as_str());
            async { Err::<http::Response<String>, BoxError>(error(502)) }
        }
    });
    let service = streaming(
        site()
            .layer(RetryLayer::new(Retries(1)))
            .mount("/api", failing),
    );
    assert_eq!(
        send(&service, request("GET", "/api")).await.summary(),
        "502 error 502"
    );
    for request in [
        request("POST", "/api"),
        request("PATCH", "/api"),
        request("PATCH", "/api").map(|_| "{}".into()),
    ] {
        assert_eq!(send(&service, request).await.status, 500);
    }
    assert_eq!(trace.take(), ["GET", "GET", "POST", "PATCH", "PATCH"]);
}

#[tokio::test]
async fn a_service_whose_body_cannot_fail_says_what_to_use() {
    let service = service(site().mount("/api", on_get("data")));
    let logged = logs::during(async { assert_eq!(get(&service, "/api").await.status, 500) }).await;
    assert!(
        logged
            .concat()
            .contains("HttpService::new(router).streaming()"),
        "{logged:?}"
    );
}

#[tokio::test]
async fn a_client_leaves_it_to_the_browser() {
    let builder = site()
        .route("/", html(""))
        .mount("/api", on_get("data"))
        .route("/feed.xml", Route::external());
    let (navigator, driver) = Navigator::builder(builder.build().unwrap()).build();
    tokio::spawn(driver);
    for url in ["/api/x?q=1", "/feed.xml"] {
        let completion = navigator.push(url).await;
        assert!(
            matches!(&completion, Completion::Redirected(to) if to.is_external() && to.url() == url),
            "{completion:?}"
        );
    }
}

#[tokio::test]
async fn the_response_names_the_route_if_that_is_asked_for() {
    let builder = site()
        .route("/books/:id", html("").name("book"))
        .mount("/api", on_get("data"));
    let pages = service(builder);
    let named = async |service: HttpService, method, url| {
        let Ok(response) = service.streaming().oneshot(request(method, url)).await;
        let route = response.extensions().get::<MatchedRoute>()?;
        Some(format!("{} {:?}", route.pattern(), route.name()))
    };
    assert_eq!(named(pages.clone(), "GET", "/books/7").await, None);
    let pages = pages.name_routes();
    for method in ["GET", "PUT"] {
        assert_eq!(
            named(pages.clone(), method, "/books/7").await.unwrap(),
            r#"/books/:id Some("book")"#
        );
    }
    assert_eq!(
        named(pages.clone(), "GET", "/api/x").await.unwrap(),
        "/api(/*rest) None"
    );
    assert_eq!(named(pages, "GET", "/miss").await, None);
}

#[tokio::test]
async fn path_has_the_routes_params_in_a_handler_and_its_own_in_a_router() {
    let show = async |Path(params): Path<Vec<(String, String)>>,
                      uri: axum::extract::OriginalUri| {
        format!("{params:?} {}", uri.0)
    };
    let router = axum::Router::new().route("/whole/{own}", on_get(show));
    let builder = site()
        .route("/:lang/files/*path", Route::service(on_get(show)))
        .route("/whole/*rest", Route::service(router));
    let pages = streaming(builder);
    let app = axum::Router::new().fallback_service(pages.clone());
    for (url, params) in [
        (
            "/s%C3%A1/files/a%2F%25/b",
            r#"[("lang", "sá"), ("path", "a/%/b")]"#,
        ),
        ("/whole/7", r#"[("own", "7")]"#),
    ] {
        assert_eq!(
            send(&pages, request("GET", url)).await.text(),
            format!("{params} {url}")
        );
        assert_eq!(
            send(&app, request("GET", url)).await.text(),
            format!("{params} {url}")
        );
    }
}

#[tokio::test]
async fn a_folders_final_slash_is_added_under_the_prefix_and_head_has_no_body_to_miss() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("docs")).unwrap();
    std::fs::write(folder.path().join("docs/index.html"), "Docs").unwrap();
    let read_whole = axum::middleware::map_response(async |response: axum::response::Response| {
        let (parts, body) = response.into_parts();
        (parts, axum::body::to_bytes(body, 100).await.unwrap())
    });
    let service = streaming(
        site()
            .layer(HttpLayer::new(read_whole))
            .mount("/:lang/files", ServeDir::new(folder.path())),
    );
    assert_eq!(
        send(&service, request("GET", "/fi/files/docs?a"))
            .await
            .header("location"),
        ["/fi/files/docs/?a"]
    );
    assert_eq!(
        send(&service, request("HEAD", "/fi/files/docs/"))
            .await
            .header("content-length"),
        ["4"]
    );
}

#[test]
fn an_action_on_a_service_is_a_build_error() {
    let route = Route::service(on_get("data")).action(async |_, ()| Ok(()));
    let error = site().route("/api", route).build().unwrap_err();
    assert!(
        error.to_string().contains("the route is a service"),
        "{error}"
    );
}
