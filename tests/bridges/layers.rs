//! HTTP layers on a route or a scope.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::IntoResponse;
use tower::limit::ConcurrencyLimitLayer;
use tower::retry::RetryLayer;
use tower::timeout::TimeoutLayer;
use tower::{ServiceBuilder, ServiceExt};
use tower_http::normalize_path::NormalizePathLayer;
use tower_http::set_header::{SetRequestHeaderLayer, SetResponseHeaderLayer};
use tower_nav::server::{HttpLayer, HttpService};
use tower_nav::{
    Cancel, Html, Layout, Location, NavigationRequest, Redirect, Route, Scope, around,
};

use crate::site;
use crate::support::http::*;
use crate::support::{Retries, Trace, error, logs, ms, sleep, status};

/// Adds its name to `x-in` on the way in, and that and the status to `x-out` on the way out.
macro_rules! stamp {
    ($name:literal) => {
        HttpLayer::new(from_fn(async |mut request: Request, next: Next| {
            request.headers_mut().append("x-in", value($name));
            let mut response = next.run(request).await;
            let stamp = format!("{} {}", $name, response.status().as_str());
            response.headers_mut().append("x-out", value(&stamp));
            response
        }))
    };
}

fn stamps(nav: &NavigationRequest) -> String {
    values(&nav.http().unwrap().headers, "x-in").concat()
}

fn slow(millis: u64) -> Route<Html> {
    html("slow").before(async move |_| {
        sleep(millis).await;
        Ok(())
    })
}

#[tokio::test(start_paused = true)]
async fn each_step_sees_the_request_as_it_left_the_layers_around_it() {
    // It runs beside the inner layers, and is done after they have passed the request on.
    let layout = Layout::fetch(async |nav| {
        sleep(10).await;
        Ok(stamps(&nav))
    });
    let page = Route::show(|nav| Html::text(stamps(&nav) + &stamps(&nav.detach())));
    let stack = ServiceBuilder::new().layer(stamp!("b")).layer(stamp!("c"));
    let builder = site()
        .layer(stamp!("a"))
        .layout(layout.show(|frame, content| Html::markup(format!("{}({content})", frame.data()))))
        .nest("/in", Scope::new().layer(stack).route("/", page.clone()))
        .route("/out", page);
    let service = service(builder);

    let reply = get(&service, "/in").await;
    assert_eq!(reply.summary(), "200 a(abcabc)");
    assert_eq!(reply.header("x-out"), ["c 200", "b 200", "a 200"]);
    assert_eq!(get(&service, "/out").await.summary(), "200 a(aa)");
}

#[tokio::test(start_paused = true)]
async fn the_layer_gets_the_response_that_the_visitor_gets_however_the_navigation_ends() {
    let scope = Scope::new()
        .layer(stamp!("a"))
        .route("/moved", Redirect::to("/"))
        .route("/stay", html("").before(async |_| Err(Cancel.into())))
        .route("/panic", Route::show(|_| -> Html { panic!("on purpose") }))
        .route("/handled", html("").before(async |_| Err(error(410))))
        .route(
            "/form",
            html("").action(async |_, ()| crate::support::refuse()),
        )
        .route("/slow", slow(999));
    let builder = site()
        .layer(TimeoutLayer::new(ms(50)))
        .on_error(async |_, error| match error.status().as_u16() {
            410 => Err(Redirect::to("/").permanent().into()),
            _ => Err(error.into()),
        })
        .nest("/in", scope);
    let service = service(builder);

    let ends = [
        ("moved", 303),
        ("stay", 204),
        ("panic", 500),
        ("handled", 308),
        ("miss", 404),
        ("slow", 500),
    ];
    for (path, status) in ends {
        let reply = get(&service, &format!("/in/{path}")).await;
        assert_eq!(
            (reply.status, reply.header("x-out")),
            (status, vec![&*format!("a {status}")])
        );
    }
    assert_eq!(
        post(&service, "/in/form", "").await.header("x-out"),
        ["a 422"]
    );
}

#[tokio::test]
async fn an_answer_of_its_own_is_sent_as_it_is_and_nothing_inside_runs() {
    let refuse = from_fn(
        async |request: Request, _: Next| match request.uri().query() {
            Some("login") => axum::response::Redirect::temporary("/login").into_response(),
            Some(_) => "cached".into_response(),
            None => (status(429), [("retry-after", "7")], "Slow down").into_response(),
        },
    );
    let trace = Trace::default();
    let route = html("secret")
        .layer(HttpLayer::new(refuse))
        .before(trace.step("inside"));
    let builder = site()
        .layer(stamp!("a"))
        .before(async |nav| {
            nav.set_header(name("cache-control"), value("public, max-age=60"));
            nav.append_header(name("set-cookie"), value("seen=1"));
            Ok(())
        })
        .on_finish(trace.finish())
        .route("/", route.action(trace.action(|| Ok(()))));
    let service = service(builder);

    let reply = post(&service, "/", "title=Emma").await;
    assert_eq!((reply.status, reply.text()), (429, "Slow down"));
    for (header, expected) in [
        ("retry-after", "7"),
        ("x-out", "a 429"),
        ("set-cookie", "seen=1"),
        ("cache-control", "no-store"),
    ] {
        assert_eq!(reply.header(header), [expected]);
    }
    assert_eq!(
        get(&service, "/?login").await.header("location"),
        ["/login"]
    );
    assert_eq!(post(&service, "/?cached", "").await.text(), "cached");
    assert_eq!(trace.take(), ["Page(429)", "Redirected(307)", "Page(200)"]);
}

#[tokio::test(start_paused = true)]
async fn its_limit_is_shared_by_the_routes_and_given_back_on_a_hang_up() {
    let limit = HttpLayer::new(ConcurrencyLimitLayer::new(1));
    let scope = Scope::new()
        .layer(limit)
        .route("/a", slow(100))
        .route("/b", slow(100));
    let service = service(site().merge(scope));

    assert!(
        tokio::time::timeout(ms(10), get(&service, "/a"))
            .await
            .is_err()
    );
    let start = tokio::time::Instant::now();
    let (a, b) = tokio::join!(get(&service, "/a"), get(&service, "/b"));
    assert_eq!((a.status, b.status, start.elapsed()), (200, 200, ms(200)));
}

#[tokio::test(start_paused = true)]
async fn a_retry_does_not_pass_it_again_and_a_second_call_of_the_router_does() {
    let calls = Arc::new(AtomicU8::new(0));
    let flaky = Route::show(move |nav| match calls.fetch_add(1, Relaxed) {
        0 => Err(error(503)),
        _ => Ok(Html::text(stamps(&nav))),
    });
    let builder = site()
        .layer(RetryLayer::new(Retries(1)))
        .layer(HttpLayer::new(ConcurrencyLimitLayer::new(1)))
        .layer(stamp!("a"))
        .route("/flaky", flaky);
    let router = builder.build().unwrap().wrap(around(async |nav, next| {
        drop(next.run(nav.rewrite(Location::parse("/miss")?)).await);
        next.run(nav).await
    }));
    let reply = get(&HttpService::new(router), "/flaky").await;
    assert_eq!(
        (reply.summary(), reply.header("x-out")),
        ("200 [a]".into(), vec!["a 200"])
    );
}

#[tokio::test(start_paused = true)]
async fn its_timeout_stops_the_steps_but_not_an_action() {
    let trace = Trace::default();
    let timeout = tower_http::timeout::TimeoutLayer::with_status_code(status(504), ms(50));
    let page = slow(100).after({
        let trace = trace.clone();
        async move |_, page| Ok(page).inspect(|_| trace.push("shown"))
    });
    let builder = site()
        .layer(HttpLayer::new(timeout))
        .route("/", page)
        .route("/form", html("").action(trace.action(|| Ok(()))));
    let service = service(builder);

    assert_eq!(get(&service, "/").await.status, 504);
    assert_eq!(post(&service, "/form", "").await.status, 504);
    sleep(200).await;
    assert_eq!(trace.take(), ["begun", "ended"]);
}

#[tokio::test(start_paused = true)]
async fn its_error_or_its_panic_is_a_failure_like_any_other() {
    let panics_first = from_fn(async |_: Request, _: Next| -> () { panic!("on purpose") });
    let panics_last = from_fn(async |request: Request, next: Next| -> () {
        next.run(request).await;
        panic!("on purpose")
    });
    let builder = site()
        .layer(stamp!("a"))
        .map_error(|_: &tower::timeout::error::Elapsed| Some(status(504).into()))
        .route(
            "/slow",
            html("")
                .layer(HttpLayer::new(TimeoutLayer::new(ms(5))))
                .before(async |_| std::future::pending().await),
        )
        .route("/first", html("").layer(HttpLayer::new(panics_first)))
        .route("/last", html("").layer(HttpLayer::new(panics_last)));
    let service = service(builder);

    for (path, expected) in [
        ("/slow", "504 [error 504]"),
        ("/first", "500 [error 500]"),
        ("/last", "500 Internal Server Error"),
    ] {
        let reply = get(&service, path).await;
        assert_eq!(
            (&*reply.summary(), reply.header("x-out").len()),
            (expected, 1)
        );
    }
}

#[tokio::test]
async fn steps_run_inside_its_task_locals() {
    tokio::task_local!(static TENANT: &'static str);
    let scoped =
        from_fn(async |request: Request, next: Next| TENANT.scope("acme", next.run(request)).await);
    let page = Route::show(|_| Html::text(TENANT.get()));
    let service = service(site().layer(HttpLayer::new(scoped)).route("/", page));
    assert_eq!(get(&service, "/").await.summary(), "200 [acme]");
}

#[tokio::test]
async fn it_cannot_make_a_private_page_or_a_failure_public() {
    let public =
        SetResponseHeaderLayer::overriding(name("cache-control"), value("public, max-age=60"));
    let personal = Route::show(|nav| {
        nav.make_private();
        Html::default()
    });
    let builder = site()
        .layer(HttpLayer::new(public))
        .route("/", html(""))
        .route("/me", personal);
    let service = service(builder);
    for (path, expected) in [
        ("/", "public, max-age=60"),
        ("/me", "private, max-age=60"),
        ("/miss", "no-store"),
    ] {
        assert_eq!(
            get(&service, path).await.header("cache-control"),
            [expected]
        );
    }
}

#[tokio::test]
async fn what_it_cannot_do_there_is_a_500_that_says_where_to_put_it() {
    let twice = from_fn(async |request: Request, next: Next| {
        let (parts, body) = request.into_parts();
        drop(tower::Service::call(
            &mut next.clone(),
            Request::from_parts(parts.clone(), body),
        ));
        next.run(Request::from_parts(parts, Default::default()))
            .await
    });
    let builder = site()
        .route(
            "/a/",
            html("").layer(HttpLayer::new(NormalizePathLayer::trim_trailing_slash())),
        )
        .route("/b", html("").layer(HttpLayer::new(twice)));
    let service = service(builder);
    for path in ["/a/", "/b"] {
        let logged =
            logs::during(async { assert_eq!(get(&service, path).await.status, 500) }).await;
        assert!(
            logged.concat().contains("around the `HttpService`"),
            "{logged:?}"
        );
    }
}

#[tokio::test]
async fn without_an_http_service_it_lets_nothing_through() {
    let layer = HttpLayer::new(SetRequestHeaderLayer::overriding(name("x-in"), value("a")));
    let router = tower_nav::Router::builder()
        .layer(layer)
        .route("/", html("secret"))
        .build()
        .unwrap();
    let with_head = NavigationRequest::from(request("GET", "/").into_parts().0);
    logs::install();
    for nav in [NavigationRequest::parse("/").unwrap(), with_head] {
        let error = router.clone().oneshot(nav).await.unwrap_err();
        assert!(
            error
                .to_string()
                .contains("only for a request to an `HttpService`"),
            "{error}"
        );
    }
}

#[tokio::test]
async fn the_navigation_is_freed_though_its_layer_is_never_given_a_response() {
    let held = Arc::new(());
    let weak = Arc::downgrade(&held);
    let stuck = Layout::fetch(async |_| std::future::pending::<Result<(), _>>().await);
    let builder = site()
        .layout(stuck.show(|_, it| it))
        .route("/", html("").layer(stamp!("a")));
    let (service, mut request) = (service(builder), request("GET", "/"));
    request.extensions_mut().insert(held);
    assert!(futures_util::FutureExt::now_or_never(service.oneshot(request)).is_none());
    assert_eq!(weak.strong_count(), 0);
}

#[tokio::test]
async fn it_is_never_shown_a_private_page_or_a_failure_as_public() {
    let public = || {
        HttpLayer::new(SetResponseHeaderLayer::overriding(
            name("cache-control"),
            value("public"),
        ))
    };
    let cache = axum::middleware::map_response(async |response: axum::response::Response| {
        (
            [("x-seen", response.headers()["cache-control"].clone())],
            response,
        )
    });
    let hooked = |hook: fn(&mut tower_nav::ResponseHead<'_>)| {
        html("").before(async move |nav| Ok(()).inspect(|()| nav.on_response(hook)))
    };
    let spoil = HttpLayer::new(axum::middleware::map_response(
        async |_: axum::response::Response| status(500),
    ));
    let builder = site()
        .layer(HttpLayer::new(cache))
        .layer(public())
        .route("/private", hooked(|it| it.make_private()))
        .route("/unstored", hooked(|it| it.forbid_storing()))
        .route("/spoilt", html("").layer(public()).layer(spoil));
    let service = service(builder);
    for (path, expected) in [
        ("/private", "private"),
        ("/unstored", "no-store"),
        ("/spoilt", "no-store"),
    ] {
        assert_eq!(
            get(&service, path).await.header("x-seen"),
            [expected],
            "{path}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn a_retry_does_not_get_past_a_layer_that_has_ended() {
    let builder = site()
        .layer(RetryLayer::new(Retries(1)))
        .layer(HttpLayer::new(TimeoutLayer::new(ms(50))));
    let service = service(builder.route("/", slow(100)));
    let logged = logs::during(async { assert_eq!(get(&service, "/").await.status, 500) }).await;
    assert!(
        logged.concat().contains("put the retry inside it"),
        "{logged:?}"
    );
}
