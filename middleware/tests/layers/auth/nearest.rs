//! Each step sees the nearest session around itself.

use tower::{Layer, ServiceBuilder};
use tower_nav::{BeforeLayer, Layout, Page, Route, Scope, Step, step_fn};
use tower_nav_middleware::auth::{require_login, visitor};
use tower_nav_middleware::retry::{RetryLayer, RetryPolicy};

use super::*;

/// Signs in the visitor with this name, and nobody else, after this long.
fn session(
    name: &'static str,
    millis: u64,
) -> SessionLayer<impl Step<NavigationRequest, Response = Option<User>>> {
    SessionLayer::new(async move |nav| {
        pass(millis).await;
        let is_known = header(&nav, "user").is_some_and(|it| it == name || it == "both");
        Ok(is_known.then(|| User(name.into())))
    })
}

fn name(nav: &NavigationRequest) -> Result<String, BoxError> {
    Ok(visitor::<User>(nav)?.map_or("-".into(), |user| user.0))
}

async fn fetch_name(nav: NavigationRequest) -> Result<String, BoxError> {
    name(&nav)
}

async fn wait(_: NavigationRequest) -> Result<(), BoxError> {
    pass(100).await;
    Ok(())
}

async fn seen_by_both(router: &Router<Html>, url: &str) -> String {
    get_with(router, url, &[("user", "both")]).await.text()
}

#[tokio::test(start_paused = true)]
async fn a_guard_asks_the_session_around_it_whichever_load_ends_first() {
    for (staff, customer) in [(10, 50), (50, 10)] {
        let layout = Layout::fetch(fetch_name).layer(session("customer", customer));
        let scope = Scope::new()
            .layer(session("staff", staff))
            .before(require_login)
            .route("/", text(""));
        let router = Router::builder()
            .layout(layout.show(|_, content| content))
            .nest("/a", scope.before(wait).before(require_login))
            .build()
            .unwrap();
        assert_eq!(
            statuses(&router, "/a", ["staff", "customer"]).await,
            [200, 303]
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_session_on_one_step_covers_no_other() {
    let aside = || session("customer", 0).layer(step_fn(async |_| Ok(())));
    let stack = ServiceBuilder::new()
        .layer(BeforeLayer::from_service(aside()))
        .layer(BeforeLayer::new(require_login));
    let router = Router::builder()
        .layer(session("staff", 0))
        .route(
            "/filter",
            text("").before_service(aside()).before(require_login),
        )
        .route("/stack", text("").layer(stack))
        .build()
        .unwrap();
    for url in ["/filter", "/stack"] {
        assert_eq!(
            statuses(&router, url, ["staff", "customer"]).await,
            [200, 303]
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_guard_with_only_a_session_beside_it_admits_nobody() {
    let layout = Layout::fetch(fetch_name).layer(session("customer", 0));
    let route = text("").before(wait).before(require_login);
    let router = Router::builder().layout(layout.show(|_, content| content));
    let router = router.route("/", route).build().unwrap();
    assert_eq!(statuses(&router, "/", ["customer"]).await, [500]);
}

#[tokio::test(start_paused = true)]
async fn shows_after_filters_and_handlers_see_the_session_around_their_level() {
    let layout = || {
        let fetch = Layout::fetch(fetch_name).layer(session("fetch", 50));
        fetch.show(|frame, content| {
            Ok(Html::markup(format!(
                "{}({content})",
                name(frame.request())?
            )))
        })
    };
    let route = Route::fetch(fetch_name).layer(session("fetch", 0));
    let route = route.show(|nav, fetched| Ok(Html::text(format!("{fetched} {}", name(&nav)?))));
    let scope = Scope::new()
        .layer(session("staff", 0))
        .layout(layout())
        .route("/", route)
        .route("/broken", text("").before(async |_| Err(failure(502))));
    let router = Router::builder()
        .layer(session("customer", 0))
        .layout(layout())
        .after(async |nav, page| {
            Ok(Page::new(Html::text(format!(
                "{} {}",
                page.view(),
                name(&nav)?
            ))))
        })
        .on_error(async |nav, _| Ok(Page::new(Html::text(name(&nav)?))))
        .nest("/a", scope)
        .build()
        .unwrap();
    assert_eq!(
        seen_by_both(&router, "/a").await,
        "customer(staff(fetch staff customer))"
    );
    assert_eq!(
        seen_by_both(&router, "/a/broken").await,
        "customer(staff(customer))"
    );
}

#[tokio::test(start_paused = true)]
async fn a_show_with_no_session_around_it_sees_that_of_its_fetch_or_of_the_route() {
    let show = |nav: &_| Ok(Html::text(name(nav)?));
    let own = Layout::fetch(fetch_name).layer(session("fetch", 0));
    for (layout, expected) in [
        (own.show(move |frame, _| show(frame.request())), "fetch"),
        (Layout::show(move |frame, _| show(frame.request())), "staff"),
    ] {
        let route = text("").layer(session("staff", 10));
        let router = Router::builder().layout(layout).route("/", route);
        assert_eq!(seen_by_both(&router.build().unwrap(), "/").await, expected);
    }
}

#[tokio::test(start_paused = true)]
async fn a_layout_that_a_client_keeps_does_not_keep_the_visitor_signed_in() {
    let users = Log::new();
    let current = users.clone();
    let session = SessionLayer::new(async move |_| Ok(current.all().pop().flatten()));
    let site = || {
        let layout = Layout::fetch(fetch_name).layer(session.clone());
        let builder = Router::builder().layout(layout.show(|_, content| content));
        builder.route("/login", text("Login"))
    };
    let account = || text("Account").before(require_login);
    for router in [
        site().layer(session.clone()).route("/account", account()),
        site().nest(
            "/account",
            Scope::new().layer(session.clone()).route("/", account()),
        ),
    ] {
        users.push(Some(User("ada".into())));
        let navigator = client(&router.build().unwrap(), "/account").await;
        assert_eq!(shown(&navigator), "Account");
        users.push(None);
        navigator.push("/account?again").await;
        assert_eq!(shown(&navigator), "Login");
    }
}

#[tokio::test(start_paused = true)]
async fn a_retry_neither_loads_the_session_again_nor_loses_its_cookie() {
    let loads = Log::new();
    let counted = loads.clone();
    let session = SessionLayer::new(async move |nav| {
        let cookie = format!("session={}", counted.push(()));
        nav.append_header("set-cookie".parse()?, cookie.parse()?);
        Ok(Some(User("ada".into())))
    });
    let flaky = Upstream::new(|call, _| {
        if call == 1 {
            Err(failure(503))
        } else {
            Ok("".into())
        }
    });
    let route = Route::fetch_service(flaky).show(show_text);
    let router = only(
        route
            .layer(RetryLayer::new(RetryPolicy::new()))
            .layer(session),
    );
    let answer = get(&router, "/").await;
    assert_eq!((answer.status, loads.all().len()), (200, 1));
    assert_eq!(answer.header("set-cookie"), Some("session=1"));
}
