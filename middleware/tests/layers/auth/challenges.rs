use axum::http::{HeaderValue, Request};
use tower::ServiceExt;
use tower_nav::server::HttpService;
use tower_nav::{Route, Scope, path};
use tower_nav_middleware::auth::{Challenge, RolesExt, require_login};

use super::*;

#[tokio::test]
async fn a_guard_answers_401_where_a_login_page_would_be_of_no_use() {
    let service = || Route::service(axum::routing::any("secret"));
    let bearer = Challenge::new(HeaderValue::from_static("Bearer"));
    let guarded = Scope::new()
        .before(require_login)
        .route("/page", text("secret"))
        .route("/export", service())
        .route("/admin", service().roles(["admin"]))
        .route("/api", service().metadata(bearer.clone()))
        .route("/part", text("secret").metadata(bearer));
    let site = HttpService::new(with_session().merge(guarded).build().unwrap()).streaming();

    for (method, path, header, expected) in [
        ("GET", "/page", ("accept", "*/*"), "303 None"),
        ("GET", "/export", ("accept", "text/html,*/*"), "303 None"),
        (
            "GET",
            "/export",
            ("accept", "*/*"),
            r#"401 Some("Session")"#,
        ),
        (
            "PUT",
            "/export",
            ("accept", "text/html"),
            r#"401 Some("Session")"#,
        ),
        (
            "GET",
            "/api",
            ("accept", "text/html"),
            r#"401 Some("Bearer")"#,
        ),
        (
            "GET",
            "/part",
            ("accept", "text/html"),
            r#"401 Some("Bearer")"#,
        ),
        ("GET", "/admin", ("user", "reader"), "403 None"),
        ("GET", "/admin", ("user", "admin"), "200 None"),
    ] {
        let request = Request::builder()
            .method(method)
            .uri(path)
            .header(header.0, header.1);
        let Ok(response) = site
            .clone()
            .oneshot(request.body(String::new()).unwrap())
            .await;
        let (status, headers) = (response.status(), response.headers());
        assert_eq!(
            format!("{} {:?}", status.as_str(), headers.get("www-authenticate")),
            expected
        );
        assert_eq!(headers["cache-control"], "private");
    }
}

#[tokio::test]
async fn the_login_page_can_keep_a_param_of_the_prefix() {
    path!(Login = "/:lang/login" { .. });
    let router = Router::builder()
        .layer(SessionLayer::new(from_header).login(Login))
        .route("/:lang/account", text("").before(require_login));
    let answer = get(&router.build().unwrap(), "/fi/account").await;
    assert_eq!(
        answer.header("location"),
        Some("/fi/login?next=%2Ffi%2Faccount")
    );
}
