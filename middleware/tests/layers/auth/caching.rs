//! What depends on the visitor stays out of shared caches.

use tower::Layer;
use tower_nav::server::HttpService;
use tower_nav::{HandOffLayer, Route, step_fn};
use tower_nav_middleware::auth::{RolesExt, require_login, visitor};

use super::*;

const PUBLIC: &str = "public, max-age=60";
const PRIVATE: &str = "private, max-age=60";

async fn allow_caching(nav: NavigationRequest) -> Result<(), BoxError> {
    nav.set_header("cache-control".parse()?, PUBLIC.parse()?);
    Ok(())
}

/// The `Cache-Control` for an anonymous visitor, and for one who is signed in.
async fn caching(router: RouterBuilder<Html>, route: Route<Html>) -> [String; 2] {
    let router = router.route("/", route).build().unwrap();
    let answers = [
        get(&router, "/").await,
        get_with(&router, "/", &[("user", "ada")]).await,
    ];
    answers.map(|it| it.header("cache-control").unwrap_or("-").to_owned())
}

#[tokio::test]
async fn a_page_behind_a_guard_and_its_refusal_are_private() {
    for route in [text("").before(require_login), text("").roles(["owner"])] {
        assert_eq!(caching(with_session(), route.clone()).await, ["private"; 2]);
    }
    let public = text("").before(allow_caching).before(require_login);
    // A stored redirect would lead to the login page even after signing in.
    assert_eq!(caching(with_session(), public).await, ["no-store", PRIVATE]);
}

#[tokio::test]
async fn an_open_page_is_private_only_if_it_has_something_of_a_visitor() {
    let open = || text("").before(allow_caching);
    assert_eq!(caching(with_session(), text("")).await, ["-"; 2]);
    assert_eq!(caching(with_session(), open().roles([])).await, [PUBLIC; 2]);

    let greeting = open().before(async |nav| visitor::<User>(&nav).map(drop));
    assert_eq!(caching(with_session(), greeting).await, [PUBLIC, PRIVATE]);

    let load = HandOffLayer::new("visitor").layer(step_fn(from_header));
    let handing_off = Router::builder().layer(SessionLayer::from_service(load));
    assert_eq!(caching(handing_off, open()).await, [PUBLIC, PRIVATE]);
}

#[tokio::test]
async fn so_is_one_whose_document_names_them() {
    let router = with_session().route("/", text("")).build().unwrap();
    let mut service = HttpService::new(router)
        .document(|it| Html::text(visitor::<User>(it.request()).unwrap().unwrap().0));
    let request = axum::http::Request::get("/").header("user", "ada");
    let Ok(response) =
        tower::Service::call(&mut service, request.body(String::new()).unwrap()).await;
    assert_eq!(response.headers()["cache-control"], "private");
}

#[tokio::test]
async fn a_filter_keeps_every_page_of_a_signed_in_visitor_from_being_stored() {
    let route = text("")
        .before(allow_caching)
        .before(tower_nav_middleware::auth::forbid_storing_if_signed_in);
    assert_eq!(
        caching(with_session(), route).await,
        [PUBLIC, "private, no-store"]
    );
}

#[tokio::test]
async fn a_redirect_to_the_login_page_is_not_stored_however_caching_was_asked_for() {
    for (name, value) in [
        ("expires", "Fri, 01 Jan 2100 00:00:00 GMT"),
        ("cdn-cache-control", "max-age=600"),
    ] {
        let route = text("").before(async move |nav| {
            nav.set_header(name.parse()?, value.parse()?);
            Ok(())
        });
        assert_eq!(
            caching(with_session(), route.roles(["owner"])).await[0],
            "no-store"
        );
    }
}
