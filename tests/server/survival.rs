//! What a second call and a refusal leave of the headers that steps have set.

use tower::retry::RetryLayer;
use tower::{ServiceBuilder, ServiceExt};
use tower_nav::{BoxError, Html, NavigationRequest, Route, Router, Scope, step_fn};

use crate::support::http::{get, html, name, service, value};
use crate::support::{Retries, Trace, error, status};

#[tokio::test]
async fn each_call_of_one_service_keeps_its_cookie_and_each_retry_its_last() {
    let attempts = Trace::default();
    let counted = attempts.clone();
    // Fails every other time.
    let flaky = step_fn(async move |nav: NavigationRequest| {
        let earlier = counted.take();
        earlier.iter().for_each(|it| counted.push(it));
        counted.push("");
        nav.append_header(name("set-cookie"), value(&format!("n{}=1", earlier.len())));
        match earlier.len() % 2 {
            0 => Err(error(503)),
            _ => Ok(()),
        }
    });
    let retried = ServiceBuilder::new()
        .layer(RetryLayer::new(Retries(1)))
        .service(flaky);
    let route = Route::fetch(async move |nav| {
        nav.call(retried.clone()).await?;
        nav.call(retried).await
    });
    let service = service(Router::builder().route("/", route.show(|_, ()| Html::default())));

    assert_eq!(
        get(&service, "/").await.header("set-cookie"),
        ["n1=1", "n3=1"]
    );
    assert_eq!(attempts.take().len(), 4);
}

#[tokio::test]
async fn a_refusal_keeps_the_headers_that_explain_it_at_any_level() {
    let explaining = [
        "retry-after",
        "www-authenticate",
        "ratelimit-limit",
        "x-ratelimit-reset",
    ];
    let refuse = async move |nav: NavigationRequest| -> Result<(), BoxError> {
        explaining
            .iter()
            .for_each(|it| nav.set_header(name(it), value("30")));
        Err(error(429))
    };
    let in_fetch = Route::fetch(refuse).show(|_, ()| Html::default());
    let routes = || {
        Router::builder()
            .route("/route", html("").before(refuse))
            .route("/fetch", in_fetch.clone())
            .nest("/scope", Scope::new().before(refuse).route("/", html("")))
    };
    let with_view = routes().error_view(status(500), |_, _| Html::text("Wait."));

    for service in [service(routes()), service(with_view)] {
        for url in ["/route", "/fetch", "/scope"] {
            let reply = get(&service, url).await;
            assert_eq!(reply.status, 429);
            assert_eq!(explaining.map(|it| reply.header(it)), [["30"]; 4], "{url}");
        }
    }
}

#[tokio::test]
async fn a_response_is_private_if_any_work_for_it_has_said_so() {
    let personal = Route::show(|nav| {
        nav.make_private();
        Html::default()
    });
    let inner = Router::builder().fallback(personal).build().unwrap();
    let route = Route::fetch(async move |nav| {
        nav.set_header(name("cache-control"), value("public, max-age=60"));
        match nav.location().path() {
            "/discarded" => drop(inner.oneshot(nav).await),
            "/twice" => drop(inner.oneshot(nav.detach()).await),
            "/detached" => nav.detach().make_private(),
            "/failed" => drop(
                nav.call(step_fn(async |nav: NavigationRequest| {
                    nav.make_private();
                    Err::<(), _>(error(500))
                }))
                .await,
            ),
            _ => {}
        }
        Ok(())
    });
    let service = service(Router::builder().fallback(route.show(|_, ()| Html::default())));

    for url in ["/discarded", "/twice", "/detached", "/failed"] {
        assert_eq!(
            get(&service, url).await.header("cache-control"),
            ["private, max-age=60"],
            "{url}"
        );
    }
    assert_eq!(
        get(&service, "/").await.header("cache-control"),
        ["public, max-age=60"]
    );
}
