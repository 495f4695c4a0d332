//! No spelling of a path, rewrite, method or lazy scope reaches a service past its guard.

use axum::routing::any;
use tower_http::services::ServeDir;
use tower_nav::server::HttpService;
use tower_nav::{Html, Location, Route, Scope, around};

use crate::mounts::describe;
use crate::support::http::*;
use crate::support::{error, fail};
use crate::{site, streaming};

const METHODS: [&str; 8] = [
    "GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS", "TRACE", "BREW",
];

fn guarded() -> Scope<Html> {
    Scope::new().before(fail(403)).mount("", any("secret"))
}

#[tokio::test]
async fn every_method_meets_the_guard_in_any_scope_and_after_a_rewrite() {
    let builder = site()
        .nest("/plain", guarded())
        .nest_lazy("/lazy", guarded)
        .nest_lazy_async("/awaited", async || Ok(guarded()))
        .nest(
            "/outer",
            Scope::new()
                .before(fail(403))
                .nest_lazy("/lazy", || Scope::new().mount("", any("secret"))),
        );
    let router =
        builder
            .build()
            .unwrap()
            .wrap(around(async |nav, next| match nav.location().path() {
                "/alias" => next.run(nav.rewrite(Location::parse("/plain/x")?)).await,
                _ => next.run(nav).await,
            }));
    let service = HttpService::new(router).streaming();
    for path in [
        "/awaited/x",
        "/plain",
        "/plain/",
        "/plain/x",
        "/lazy/x",
        "/outer/lazy/x",
        "/alias",
    ] {
        for method in METHODS.into_iter().rev() {
            assert_eq!(
                send(&service, request(method, path)).await.status,
                403,
                "{method} {path}"
            );
        }
    }
}

#[tokio::test]
async fn the_service_gets_the_path_that_the_guards_saw() {
    let builder = site()
        .mount("/api", any(describe))
        .route("/one", Route::service(any(describe)));
    let router =
        builder
            .build()
            .unwrap()
            .wrap(around(async |nav, next| match nav.location().path() {
                "/alias" => {
                    next.run(nav.rewrite(Location::parse("/api/x?rewritten")?))
                        .await
                }
                "/closed" | "/api/closed" => Err(error(401)),
                _ => next.run(nav).await,
            }));
    let service = HttpService::new(router).streaming();
    let put = async |path| send(&service, request("PUT", path)).await;

    assert_eq!(put("/alias?sent").await.text(), "PUT /x?rewritten");
    assert_eq!(
        (put("/api/closed").await.status, put("/closed").await.status),
        (401, 405)
    );
    for (path, whole) in [
        ("/x/../api/y", "/api/y"),
        ("/%61pi/y", "/api/y"),
        ("/api/%2e%2e/one", "/one"),
        ("/one/", "/one"),
    ] {
        let reply = put(path).await;
        assert_eq!((reply.status, reply.header("location")), (308, vec![whole]));
    }
}

#[tokio::test]
async fn a_guarded_part_of_a_folder_is_not_reached_through_the_mount_around_it() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("staff/deep")).unwrap();
    for (file, text) in [
        ("open.txt", "open"),
        ("pay.txt", "secret"),
        ("staff/deep/pay.txt", "secret"),
    ] {
        std::fs::write(folder.path().join(file), text).unwrap();
    }
    let builder = site()
        .strict_slashes(true)
        .mount("/files", ServeDir::new(folder.path()))
        .nest("/files/staff/deep", guarded())
        .route("/files/pay.txt", html("").before(fail(403)));
    let service = streaming(builder);

    assert_eq!(
        send(&service, request("GET", "/files//open.txt"))
            .await
            .text(),
        "open"
    );
    for path in [
        "staff/deep/pay.txt",
        "staff%2Fdeep%2Fpay.txt",
        "staff%2fdeep/pay.txt",
        "staff//deep/pay.txt",
        "/staff/deep/pay.txt",
        "staff%5Cdeep%5Cpay.txt",
        "staff/.%2Fdeep/pay.txt",
        ".%2Fpay.txt",
        "%2Fpay.txt",
        "pay.txt/",
        "pay.txt%2F.",
        "pay%2Etxt",
    ] {
        let reply = send(&service, request("GET", &format!("/files/{path}"))).await;
        assert!(
            matches!(reply.status, 308 | 403 | 404),
            "{path}: {}",
            reply.summary()
        );
    }
}

#[tokio::test]
async fn another_site_can_read_but_can_neither_write_nor_open_a_websocket() {
    let builder = site()
        .mount("/api", any(describe))
        .route("/page", html("").action(async |_, ()| Ok(())));
    let service = streaming(builder);
    let from = |origin, method, path| with_header(request(method, path), "origin", origin);

    for method in METHODS {
        let expected = if ["GET", "HEAD", "OPTIONS", "TRACE"].contains(&method) {
            200
        } else {
            403
        };
        assert_eq!(
            send(&service, from("https://other.example", method, "/api"))
                .await
                .status,
            expected
        );
        assert_eq!(
            send(&service, from("http://localhost", method, "/api"))
                .await
                .status,
            200
        );
    }
    for (origin, path, expected) in [
        ("https://other.example", "/api", 403),
        ("http://localhost", "/api", 200),
        ("https://other.example", "/page", 200),
    ] {
        let upgrade = with_header(from(origin, "GET", path), "upgrade", "websocket");
        assert_eq!(send(&service, upgrade).await.status, expected);
    }
    assert_eq!(send(&service, request("PUT", "/page")).await.status, 405);
}

#[tokio::test]
async fn a_scope_under_a_mount_keeps_its_urls_and_a_route_is_not_reached_through_a_services_param()
{
    let staff = || Scope::new().before(fail(403)).route("/", html(""));
    let files = move || {
        Scope::new()
            .mount("", any(describe))
            .nest("/staff", staff())
    };
    let builder = site()
        .nest("/", Scope::new().route("/", html("")))
        .nest("/files", files())
        .nest_lazy("/lazy", files)
        .mount("/shared", any(describe))
        .nest("/shared", Scope::new().route("/page", html("")))
        .route("/one/*path", Route::service(any(describe)))
        .route("/one/staff/*path", html("").before(fail(403)));
    let service = streaming(builder);
    for (path, expected) in [
        ("/files/staff/pay.txt", 404),
        ("/files/staff%2Fpay.txt", 404),
        ("/lazy/staff/pay.txt", 404),
        ("/one/staff%2Fpay.txt", 404),
        ("/one//staff/pay.txt", 404),
        ("/files/staffing.txt", 200),
        ("/shared/open.txt", 200),
        ("/one/a%2Fb", 200),
    ] {
        assert_eq!(
            send(&service, request("GET", path)).await.status,
            expected,
            "{path}"
        );
    }
}
