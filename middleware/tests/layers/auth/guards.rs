use tower_nav::{Html, Route, Router};
use tower_nav_middleware::auth::{SessionLayer, require, require_login, return_address};

use super::*;

fn shop(builder: RouterBuilder<Html>) -> Router<Html> {
    let login = Route::show(|nav| Html::markup(return_address(&nav).to_string()));
    builder
        .route("/login", login)
        .route("/account/*rest", text("Account").before(require_login))
        .build()
        .unwrap()
}

#[tokio::test]
async fn a_login_is_required_and_anyone_who_has_one_is_admitted() {
    let router = shop(with_session());
    assert_eq!(
        statuses(&router, "/account/a", ["", "ada"]).await,
        [303, 200]
    );
}

#[tokio::test]
async fn the_return_address_is_the_whole_url_with_its_base_path() {
    let router = shop(with_session().base("/shop"));
    let url = "/shop/account/a%2Fb?q=x+y&next=%26";
    let refused = get(&router, url).await;
    let login = refused.header("location").unwrap();
    assert_eq!(
        login,
        "/shop/login?next=%2Fshop%2Faccount%2Fa%252Fb%3Fq%3Dx%2By%26next%3D%2526"
    );
    assert!(get(&router, login).await.document.contains(url));
}

#[tokio::test(start_paused = true)]
async fn in_a_client_the_return_address_keeps_its_fragment() {
    let navigator = client(&shop(with_session().base("/shop")), "/shop/account/a?b#c").await;
    assert_eq!(navigator.state().location().path(), "/shop/login");
    assert_eq!(shown(&navigator), "/shop/account/a?b#c");
}

#[tokio::test]
async fn a_return_address_that_is_missing_or_off_the_site_is_the_home_page() {
    let router = shop(with_session().base("/shop"));
    let home = get(&router, "/shop/login").await.text();
    assert_eq!(home.trim_end_matches('/'), "/shop");
    for next in [
        "",
        "https://a.example/",
        "//a.example",
        "/%5Ca.example",
        "javascript:go()",
    ] {
        let answer = get(&router, &format!("/shop/login?next={next}")).await;
        assert_eq!(answer.text(), home, "{next}");
    }
}

#[tokio::test]
async fn the_login_page_can_be_chosen() {
    let router = shop(Router::builder().layer(SessionLayer::new(from_header).login("/in?x=1")));
    let answer = get(&router, "/account/a").await;
    assert_eq!(
        answer.header("location"),
        Some("/in?x=1&next=%2Faccount%2Fa")
    );
}

#[tokio::test]
async fn a_guarded_login_page_is_an_error_that_says_so_and_not_a_loop() {
    let errors = Log::new();
    let log = errors.clone();
    let builder = with_session().before(require_login);
    let router = shop(builder.inspect_errors(move |_, error| _ = log.push(error.to_string())));
    assert_eq!(get(&router, "/login?next=%2F").await.status, 500);
    assert!(errors.all()[0].contains("`/login` itself requires a login"));
}

#[tokio::test(start_paused = true)]
async fn a_predicate_admits_refuses_or_fails() {
    let own = require(async |nav, user: User| {
        pass(10).await;
        match &*user.0 {
            "unlucky" => Err(failure(502)),
            name => Ok(name == nav.param::<String>("name")?),
        }
    });
    let router = with_session()
        .route("/:name", text("").before(own))
        .build()
        .unwrap();
    let statuses = statuses(&router, "/ada", ["", "ada", "bob", "unlucky"]).await;
    assert_eq!(statuses, [303, 200, 403, 502]);
}

#[tokio::test]
async fn without_a_session_layer_or_with_a_failed_one_nobody_is_admitted() {
    let guarded = |builder: RouterBuilder<Html>| {
        let anyone = require(async |_, _: User| Ok(true));
        shop(builder.route("/predicate", text("").before(anyone)))
    };
    let (without, with) = (guarded(Router::builder()), guarded(with_session()));
    for url in ["/account/a", "/predicate"] {
        assert_eq!(statuses(&without, url, ["", "ada"]).await, [500, 500]);
        assert_eq!(statuses(&with, url, ["unloadable"]).await, [503]);
    }
}

#[tokio::test]
async fn next_is_the_visitors_address_and_a_guard_around_the_router_knows_the_base() {
    let strip = |nav: NavigationRequest| {
        let path = nav.location().path().replacen("/fi", "", 1);
        nav.rewrite(nav.location().with_path(&path))
    };
    let guard = tower::ServiceBuilder::new()
        .map_request(strip)
        .layer(SessionLayer::new(from_header))
        .layer(tower_nav::BeforeLayer::new(require_login));
    let router = Router::builder().base("/shop").route("/account", text(""));
    let answer = get(&router.build().unwrap().wrap(guard), "/shop/fi/account?a").await;
    assert_eq!(
        answer.header("location"),
        Some("/shop/login?next=%2Fshop%2Ffi%2Faccount%3Fa")
    );
}
