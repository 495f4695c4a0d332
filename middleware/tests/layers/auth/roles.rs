use tower_nav::{Layout, Route, Scope, Slot};
use tower_nav_middleware::auth::RolesExt;

use super::*;

const EVERYONE: [&str; 4] = ["", "reader", "admin", "owner"];

fn admin() -> Scope<Html> {
    Scope::new()
        .roles(["admin"])
        .route("/", text("Dashboard"))
        .route("/help", text("Help").roles(["admin", "reader"]))
        .route("/keys", text("Keys").roles(["owner"]))
        .route("/status", text("Status").roles([]))
        .nest("/books", Scope::new().route("/:id", text("Edit")))
        .nest_lazy("/lazy", || {
            Scope::new()
                .route("/plain", text("Plain"))
                .route("/open", text("Open").roles(["reader"]))
        })
}

fn shop(builder: RouterBuilder<Html>) -> Router<Html> {
    builder
        .route("/", text("Home"))
        .nest("/admin", admin())
        .build()
        .unwrap()
}

async fn admitted(url: &str) -> [u16; 4] {
    statuses(&shop(with_session()), url, EVERYONE).await
}

#[tokio::test]
async fn a_scopes_roles_cover_its_routes_and_inner_scopes() {
    for url in ["/admin", "/admin/books/7", "/admin/lazy/plain"] {
        assert_eq!(admitted(url).await, [303, 403, 200, 403], "{url}");
    }
}

#[tokio::test]
async fn any_one_listed_role_admits() {
    assert_eq!(admitted("/admin/help").await, [303, 200, 200, 403]);
}

#[tokio::test]
async fn roles_on_a_route_replace_its_scopes() {
    assert_eq!(admitted("/admin/keys").await, [303, 403, 403, 200]);
    assert_eq!(admitted("/admin/lazy/open").await, [303, 200, 403, 403]);
}

#[tokio::test]
async fn no_roles_means_public() {
    assert_eq!(admitted("/").await, [200; 4]);
    assert_eq!(admitted("/admin/status").await, [200; 4]);
}

#[tokio::test]
async fn a_miss_inside_a_scope_is_guarded_and_one_outside_is_not() {
    assert_eq!(admitted("/admin/nope").await, [303, 403, 404, 403]);
    assert_eq!(admitted("/administrator").await, [404; 4]);
}

#[tokio::test]
async fn whoever_a_route_admits_has_its_final_slash_corrected() {
    assert_eq!(admitted("/admin/help/").await[1], 308);
}

#[tokio::test]
async fn roles_on_the_builder_cover_the_whole_site() {
    let builder = with_session()
        .roles(["reader"])
        .route("/login", text("").roles([]));
    let router = shop(builder);
    assert_eq!(statuses(&router, "/", EVERYONE).await, [303, 200, 403, 403]);
    assert_eq!(
        statuses(&router, "/admin", EVERYONE).await,
        [303, 403, 200, 403]
    );
    assert_eq!(statuses(&router, "/login", EVERYONE).await, [200; 4]);
    assert_eq!(statuses(&router, "/login/", EVERYONE).await, [308; 4]);
}

#[tokio::test(start_paused = true)]
async fn the_check_comes_before_that_levels_fetches_wherever_it_is_written() {
    let upstream = Upstream::counting();
    let page = || Route::fetch_service(upstream.clone()).show(show_text);
    let scope = Scope::new()
        .layout(Layout::fetch_service(upstream.clone()).show(|_, _| Html::text("Menu")))
        .slot(
            "side",
            Slot::fetch_service(upstream.clone()).show(show_text),
        )
        .route("/", page())
        .route("/keys", page().roles(["owner"]))
        .roles(["admin"]);
    let router = with_session().nest("/admin", scope).build().unwrap();

    assert_eq!(
        statuses(&router, "/admin", ["", "reader"]).await,
        [303, 403]
    );
    assert_eq!(statuses(&router, "/admin/keys", ["admin"]).await, [403]);
    assert_eq!(upstream.calls(), 0);
    assert_eq!(statuses(&router, "/admin", ["admin"]).await, [200]);
    assert_eq!(upstream.calls(), 3);
}

#[tokio::test]
async fn a_failure_to_load_the_session_denies() {
    let router = shop(with_session());
    assert_eq!(statuses(&router, "/admin", ["unloadable"]).await, [503]);
    assert_eq!(
        statuses(&router, "/admin/status", ["unloadable"]).await,
        [200]
    );
}

#[tokio::test]
async fn with_no_session_layer_before_them_roles_admit_nobody() {
    let late = Router::builder()
        .roles(["admin"])
        .layer(SessionLayer::new(from_header));
    for router in [shop(Router::builder()), shop(late)] {
        assert_eq!(statuses(&router, "/admin", EVERYONE).await, [500; 4]);
    }
}

#[tokio::test(start_paused = true)]
async fn a_client_checks_again_on_every_navigation_inside_the_scope() {
    let roles = Log::new();
    let current = roles.clone();
    let session = SessionLayer::new(async move |_| Ok(current.all().pop().map(User)));
    roles.push("admin".to_owned());
    let router = shop(
        Router::builder()
            .layer(session)
            .route("/login", text("Login"))
            .error_view(tower_nav::StatusCode::FORBIDDEN, |_, _| {
                Html::text("Forbidden")
            }),
    );
    let navigator = client(&router, "/admin").await;
    assert_eq!(shown(&navigator), "Dashboard");

    roles.push("reader".to_owned());
    navigator.push("/admin/help").await;
    assert_eq!(shown(&navigator), "Help");
    navigator.back().await;
    assert_eq!(shown(&navigator), "Forbidden");
}
