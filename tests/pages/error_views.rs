use std::error::Error;

use tower_nav::{ErrorViews, NavigationError, Redirect, Route, Router, Scope};

use crate::support::{error, error_views, failing, layout, status, text, visit};

fn failing_as_asked() -> Route<String> {
    text("").before(async |nav| Err(error(nav.param("status")?)))
}

fn view(code: u16, text: &'static str) -> ErrorViews<String> {
    ErrorViews::new().view(status(code), move |_, _| text.to_owned())
}

#[tokio::test]
async fn error_views_are_mapped_by_status_and_inherited_by_inner_scopes() {
    let inner = Scope::new()
        .error_views(view(404, "inner 404"))
        .error_views(view(500, "inner 500"))
        .route("/:status", failing_as_asked());
    let router = Router::builder()
        .error_views(view(403, "outer 403"))
        .error_views(view(404, "outer 404"))
        .route("/:status", failing_as_asked())
        .nest("/inner", inner)
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/404").await, "404 outer 404");
    assert_eq!(visit(&router, "/inner/404").await, "404 inner 404");
    assert_eq!(visit(&router, "/inner/403").await, "403 outer 403");
    assert_eq!(
        visit(&router, "/500").await,
        "failed 500 Internal Server Error"
    );
}

#[tokio::test]
async fn error_views_can_be_shared_between_routers() {
    let shared = view(404, "nothing here");
    for views in [shared.clone(), shared] {
        let router = Router::builder().error_views(views).build().unwrap();
        assert_eq!(visit(&router, "/").await, "404 nothing here");
    }
}

#[tokio::test]
async fn a_status_with_no_view_gets_the_500_view_and_keeps_its_status() {
    let router = Router::builder()
        .error_views(view(500, "oops"))
        .route("/", failing(429))
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/").await, "429 oops");
}

#[tokio::test]
async fn the_status_comes_from_an_api_failure_or_an_explicit_request_or_is_500() {
    let api = || Err::<(), _>(std::io::Error::other("the API said 503"));
    let router = Router::builder()
        .route(
            "/api",
            text("").before(async move |_| {
                Ok(api().map_err(|error| NavigationError::new(status(503)).with_source(error))?)
            }),
        )
        .route(
            "/explicit",
            Route::show(|_| Err::<String, _>(NavigationError::not_found().into())),
        )
        .route("/other", text("").before(async move |_| Ok(api()?)))
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/api").await, "503 error 503");
    assert_eq!(visit(&router, "/explicit").await, "404 error 404");
    assert_eq!(visit(&router, "/other").await, "500 error 500");
}

#[tokio::test]
async fn an_error_view_gets_the_message_and_never_the_source() {
    let route = text("").before(async |_| {
        Err(NavigationError::new(status(502))
            .with_message("Try later.")
            .with_source("secret")
            .into())
    });
    let router = Router::builder()
        .route("/", route)
        .error_view(status(500), |_, error| {
            format!("{error} {error:?} {:?}", error.source())
        })
        .build()
        .unwrap();

    assert_eq!(
        visit(&router, "/").await,
        "502 502 Try later. NavigationError(502 Try later.) None"
    );
}

#[tokio::test]
async fn an_error_view_can_redirect() {
    let router = Router::builder()
        .error_view(status(401), |_, _| {
            Err::<String, _>(Redirect::to("/login").into())
        })
        .route("/", failing(401))
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/").await, "303 -> /login");
}

#[tokio::test(start_paused = true)]
async fn a_miss_appears_inside_the_layouts_of_the_scopes_that_it_is_under() {
    let router = Router::builder()
        .layout(layout("site", 10))
        .error_views(error_views())
        .nest(
            "/admin",
            Scope::new()
                .layout(layout("admin", 20))
                .route("/", text("")),
        )
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/nowhere").await, "404 site(error 404)");
    assert_eq!(
        visit(&router, "/admin/no/where").await,
        "404 site(admin(error 404))"
    );
}
