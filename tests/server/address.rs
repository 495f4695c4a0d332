//! What goes back to the visitor is their own address, whatever it was rewritten to.

use tower::util::{MapRequestLayer, MapResultLayer};
use tower_nav::server::HttpService;
use tower_nav::{BeforeLayer, BoxError, Html, NavigationRequest, Outcome, Redirect, Route, Router};

use crate::support::http::{get, html, name, value};

fn rewriting() -> HttpService {
    let links = Route::show(|nav| {
        let (location, address, next) = (nav.location(), nav.address(), nav.href("?page=2")?);
        Ok(Html::text(format!("{location} {address} {next}")))
    });
    let router = Router::builder()
        .route("/about", html("about"))
        .route("/docs/", html("docs"))
        .route("/docs/old", Redirect::to("new"))
        .route("/links", links);
    let rewrite = |nav: NavigationRequest| {
        let path = nav.location().path().replace("tietoa", "about");
        let path = path.strip_prefix("/fi").or(path.strip_suffix(".html"));
        nav.rewrite(nav.location().with_path(path.unwrap_or("/about/")))
    };
    HttpService::new(router.build().unwrap().wrap(MapRequestLayer::new(rewrite)))
}

#[tokio::test]
async fn redirects_start_from_the_address() {
    for (uri, to) in [
        ("/fi/about/?a=1", "/fi/about?a=1"),
        ("/fi/docs", "/fi/docs/"),
        ("/fi/docs/old", "/fi/docs/new"),
        ("/fi/tietoa/", "/fi/tietoa"),
    ] {
        assert_eq!(get(&rewriting(), uri).await.header("location"), [to]);
    }
}

#[tokio::test]
async fn a_slash_that_is_not_the_visitors_mistake_is_corrected_unseen() {
    assert_eq!(get(&rewriting(), "/docs.html").await.summary(), "200 docs");
    assert_eq!(get(&rewriting(), "/").await.summary(), "200 about");
}

#[tokio::test]
async fn a_rewrite_can_keep_the_query_and_links_start_from_the_address() {
    assert_eq!(
        get(&rewriting(), "/links.html?page=1").await.summary(),
        "200 /links?page=1 /links.html?page=1 /links.html?page=2"
    );
}

#[tokio::test]
async fn a_layer_around_the_router_knows_its_base_names_and_config() {
    let router = Router::builder()
        .base("/shop")
        .config("from")
        .route("/login", html("").name("login"));
    let guard = BeforeLayer::new(async |nav| {
        assert_eq!(nav.href("/login")?, nav.url_for("login", &[])?);
        let login = nav
            .href("/login")?
            .with_query_pair(nav.config::<&str>()?, "x");
        Err(Redirect::to(login).into())
    });
    let rewrite =
        MapRequestLayer::new(|nav: NavigationRequest| nav.rewrite(nav.location().clone()));
    let guarded = router.build().unwrap().wrap(guard);
    for router in [guarded.clone(), guarded.wrap(rewrite)] {
        let reply = get(&HttpService::new(router), "/shop/account").await;
        assert_eq!(reply.header("location"), ["/shop/login?from=x"]);
    }
}

#[tokio::test]
async fn a_layers_own_redirect_starts_from_the_address_and_has_each_cookie_once() {
    let route = html("").before(async |nav| {
        nav.append_header(name("set-cookie"), value("a=1"));
        Ok(())
    });
    let router = Router::builder().route("/docs/old", route).build().unwrap();
    let redirect =
        MapResultLayer::new(|_| Ok::<_, BoxError>(Outcome::Redirect(Redirect::to("new"))));
    let rewrite = MapRequestLayer::new(|nav: NavigationRequest| {
        nav.rewrite(nav.location().with_path("/docs/old"))
    });
    for router in [
        router.clone().wrap(redirect.clone()).wrap(rewrite.clone()),
        router.wrap(rewrite).wrap(redirect),
    ] {
        let reply = get(&HttpService::new(router), "/fi/docs/old").await;
        assert_eq!(reply.header("location"), ["/fi/docs/new"]);
        assert_eq!(reply.header("set-cookie"), ["a=1"]);
    }
}
