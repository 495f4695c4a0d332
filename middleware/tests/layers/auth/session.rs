use futures_util::future::join_all;
use tower::{Layer, ServiceExt};
use tower_nav::{HandOffLayer, Layout, Redirect, Route, Scope, Step};
use tower_nav_middleware::auth::{RolesExt, require_login, signed_in, visitor};

use super::*;

fn greeting() -> Route<Html> {
    Route::show(|nav| {
        let name = visitor::<User>(&nav)?.map_or("stranger".into(), |user| user.0);
        Ok(Html::text(name))
    })
}

/// An empty answer is an anonymous visitor.
fn loader(upstream: &Upstream) -> impl Step<NavigationRequest, Response = Option<User>> + use<> {
    let user = |name: String| (!name.is_empty()).then_some(User(name));
    upstream.clone().map_response(user)
}

#[tokio::test(start_paused = true)]
async fn the_visitor_is_loaded_once_per_navigation_however_many_ask() {
    let upstream = Upstream::new(|_, _| Ok("admin".into()));
    let session = SessionLayer::from_service(loader(&upstream));
    let scope = Scope::new()
        .layer(session.clone())
        .roles(["admin"])
        .route("/", greeting().before(require_login).roles(["admin"]));
    let router = Router::builder()
        .layer(session)
        .nest("/admin", scope)
        .build()
        .unwrap();
    for navigations in 1..=2 {
        assert_eq!(get(&router, "/admin").await.text(), "admin");
        assert_eq!(upstream.calls(), navigations);
    }
}

#[tokio::test(start_paused = true)]
async fn fetches_that_run_side_by_side_share_one_load() {
    let upstream = Upstream::counting();
    let session = SessionLayer::from_service(loader(&upstream));
    let name = async |nav| Ok(signed_in::<User>(&nav)?.0);
    let layout = Layout::fetch(name).layer(session.clone());
    let route = Route::fetch(name).layer(session).show(show_text);
    let route = route.layout(layout.show(|frame, _| Html::text(frame.data())));
    assert_eq!(get(&only(route), "/").await.text(), "v1");
    assert_eq!(upstream.calls(), 1);
}

#[tokio::test]
async fn a_scope_with_a_session_of_its_own_does_not_trust_the_outer_one() {
    let staff = Scope::new()
        .layer(SessionLayer::new(async |_| Ok(None::<User>)))
        .route("/", text("").before(require_login));
    let router = with_session().nest("/staff", staff).build().unwrap();
    assert_eq!(statuses(&router, "/staff", ["admin"]).await, [303]);
}

#[tokio::test(start_paused = true)]
async fn concurrent_visitors_never_see_each_other() {
    let upstream = Upstream::new(|_, nav| Ok(header(nav, "user").unwrap().into()));
    let router = only(greeting().layer(SessionLayer::from_service(loader(&upstream))));
    let names: Vec<_> = (0..200).map(|n| format!("user{n}")).collect();
    let answers = join_all(
        names
            .iter()
            .map(|it| get_with(&router, "/", &[("user", it)])),
    )
    .await;
    assert_eq!(answers.iter().map(Answer::text).collect::<Vec<_>>(), names);
}

#[tokio::test(start_paused = true)]
async fn with_a_hand_off_the_first_load_makes_no_request_signed_in_or_not() {
    for (name, expected) in [("ada", "ada"), ("", "stranger")] {
        let upstream = Upstream::new(move |_, _| Ok(name.into()));
        let load = HandOffLayer::new("visitor").layer(loader(&upstream));
        let router = only(greeting().layer(SessionLayer::from_service(load)));
        let served = get(&router, "/a").await;

        let navigator = client_with_hand_off(&router, "/a", &served.hand_off()).await;
        assert_eq!((&*shown(&navigator), upstream.calls()), (expected, 1));
        navigator.push("/b").await;
        assert_eq!(upstream.calls(), 2);
    }
}

#[tokio::test]
async fn a_failed_session_leaves_public_pages_up_but_is_not_taken_for_anonymous() {
    let router = with_session()
        .route("/", text(""))
        .route("/hello", greeting())
        .build()
        .unwrap();
    assert_eq!(statuses(&router, "/", ["unloadable"]).await, [200]);
    assert_eq!(statuses(&router, "/hello", ["unloadable"]).await, [503]);
}

#[tokio::test(start_paused = true)]
async fn the_session_service_can_redirect() {
    let upstream = Upstream::new(|_, _| Err(Redirect::to("/renew").into()));
    let router = only(text("").layer(SessionLayer::from_service(loader(&upstream))));
    assert_eq!(get(&router, "/").await.header("location"), Some("/renew"));
}

#[tokio::test(start_paused = true)]
async fn the_inner_service_that_was_made_ready_is_the_one_called() {
    let router = Upstream::counting().behind(SessionLayer::new(from_header));
    assert_eq!(get(&router, "/").await.text(), "v1");
}

#[tokio::test]
async fn asking_for_the_wrong_type_or_too_early_gives_an_error_that_says_so() {
    #[derive(Clone, Debug)]
    struct Robot;
    impl Visitor for Robot {}

    let nav = NavigationRequest::parse("/").unwrap();
    let early = visitor::<Robot>(&nav).unwrap_err();
    assert!(early.to_string().contains("add a `SessionLayer`"));

    let ask = tower_nav::step_fn(async |nav| visitor::<Robot>(&nav));
    let ask = SessionLayer::new(async |_| Ok(Some(User("ada".into())))).layer(ask);
    assert!(
        ask.oneshot(nav)
            .await
            .unwrap_err()
            .to_string()
            .contains("Robot")
    );
}

#[tokio::test(start_paused = true)]
async fn a_layer_on_the_load_covers_that_alone_and_keeps_the_login_page() {
    let nobody = tower::util::MapResponseLayer::new(|_| None::<User>);
    let session = SessionLayer::new(async |_| Ok(Some(User("ada".into())))).login("/sign-in");
    let inner = greeting().layer(session.clone().load_layer(nobody));
    let router = Router::builder()
        .layer(session)
        .route("/outer", greeting())
        .route("/inner", inner.clone())
        .route("/guarded", inner.before(require_login))
        .build()
        .unwrap();
    assert_eq!(get(&router, "/outer").await.text(), "ada");
    assert_eq!(get(&router, "/inner").await.text(), "stranger");
    assert_eq!(
        get(&router, "/guarded").await.headers["location"],
        "/sign-in?next=%2Fguarded"
    );
}

#[tokio::test]
async fn a_loader_that_panics_fails_only_the_pages_that_need_the_visitor() {
    let broken = async |_| -> Result<Option<User>, tower_nav::BoxError> { panic!("no database") };
    let router = Router::builder()
        .layer(SessionLayer::new(broken))
        .route("/", text("public"))
        .route("/account", text("").before(require_login))
        .build()
        .unwrap();

    assert_eq!(get(&router, "/").await.text(), "public");
    assert_eq!(get(&router, "/account").await.status, 500);
}
