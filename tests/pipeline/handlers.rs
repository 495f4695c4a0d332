use std::error::Error;
use std::sync::Arc;
use std::{fmt, io};

use tower_nav::{BoxError, Cancel, NavigationError, Page, Redirect, Route, Router, Scope};

use crate::support::{Trace, error, fail, failing, go, logs, status, text, visit};

#[tokio::test]
async fn an_error_from_any_level_goes_to_the_route_then_each_scope_then_the_router() {
    for culprit in 0..4 {
        let trace = Trace::default();
        let filter = |level| {
            async move |_| {
                if level == culprit {
                    Err(error(409))
                } else {
                    Ok(())
                }
            }
        };
        let route = text("").before(filter(3)).on_error(trace.handler("route"));
        let inner = Scope::new()
            .before(filter(2))
            .on_error(trace.handler("inner"))
            .route("/c", route);
        let outer = Scope::new()
            .before(filter(1))
            .on_error(trace.handler("outer"))
            .nest("/b", inner);
        let router = Router::builder()
            .before(filter(0))
            .on_error(trace.handler("router"))
            .nest("/a", outer)
            .nest("/other", Scope::new().on_error(trace.handler("other")))
            .build()
            .unwrap();

        assert_eq!(visit(&router, "/a/b/c").await, "failed 409 Conflict");
        assert_eq!(trace.take(), ["route", "inner", "outer", "router"]);
    }
}

#[tokio::test]
async fn a_handler_can_give_a_page_redirect_or_pass_on_this_error_or_another() {
    let route =
        failing(404).on_error(
            async |nav, caught| match nav.param::<String>("how")?.as_str() {
                "page" => Ok(Page::new("handled".to_owned())),
                "fine" => Ok(Page::new("handled".to_owned()).with_status(status(200))),
                "redirect" => Err(Redirect::to("/search").into()),
                "cancel" => Err(Cancel.into()),
                "same" => Err(caught.into()),
                _ => Err(error(410)),
            },
        );
    let router = Router::builder()
        .route("/:how", route)
        .on_error(async |_, error| Ok(Page::new(format!("router got {error}"))))
        .build()
        .unwrap();

    for (url, ended) in [
        ("/page", "404 handled"),
        ("/fine", "200 handled"),
        ("/redirect", "303 -> /search"),
        ("/cancel", "cancelled"),
        ("/same", "404 router got 404 Not Found"),
        ("/another", "410 router got 410 Gone"),
    ] {
        assert_eq!(visit(&router, url).await, ended);
    }
}

#[tokio::test]
async fn a_handler_can_find_the_cause() {
    let route = Route::show(|_| Ok("x".parse::<u8>()?.to_string())).on_error(async |_, error| {
        let cause = error.find::<std::num::ParseIntError>().ok_or("no cause")?;
        Ok(Page::new(format!("{:?}", cause.kind())))
    });
    let router = Router::builder().route("/", route).build().unwrap();
    assert_eq!(visit(&router, "/").await, "500 InvalidDigit");
}

#[tokio::test]
async fn an_error_that_no_handler_takes_is_logged_once_on_one_line() {
    let trace = Trace::default();
    let route = text("")
        .before(async |_| Err("disk\non fire".into()))
        .on_error(trace.handler("route"));
    let handled = failing(500).on_error(async |_, _| Ok(Page::new(String::new())));
    let router = Router::builder()
        .route("/broken", route)
        .route("/handled", handled)
        .build()
        .unwrap();

    let logged = logs::during(visit(&router, "/broken")).await;
    assert_eq!(logged.len(), 1, "{logged:?}");
    assert!(
        logged[0].contains("/broken") && logged[0].contains(r"disk\non fire"),
        "{logged:?}"
    );
    assert_eq!(logs::during(visit(&router, "/handled")).await, [""; 0]);
}

#[derive(Debug)]
pub(crate) struct Wrapped(pub(crate) BoxError);

impl fmt::Display for Wrapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("wrapped")
    }
}

impl Error for Wrapped {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&*self.0)
    }
}

#[tokio::test]
async fn a_status_and_a_redirect_are_found_through_any_wrapping() {
    let wrappers: [fn(BoxError) -> BoxError; 3] = [
        |error| Wrapped(Wrapped(error).into()).into(),
        |error| io::Error::other(error).into(),
        |error| Box::new(Arc::<dyn Error + Send + Sync>::from(error)),
    ];
    for wrap in wrappers {
        let router = Router::builder()
            .route(
                "/gone",
                text("").before(async move |_| Err(wrap(error(410)))),
            )
            .route(
                "/moved",
                text("").before(async move |_| Err(wrap(Redirect::to("/").into()))),
            )
            .build()
            .unwrap();
        assert_eq!(go(&router, "/gone").await.unwrap_err().status(), 410);
        assert_eq!(visit(&router, "/moved").await, "303 -> /");
    }
}

#[tokio::test]
async fn the_listener_sees_each_error_once_with_its_request() {
    let trace = Trace::default();
    let heard = trace.clone();
    let router = Router::builder()
        .route(
            "/handled",
            failing(403).on_error(async |_, _| Ok(Page::new(String::new()))),
        )
        .route(
            "/wrapped",
            failing(502).on_error(async |_, error| Err(Wrapped(error.into()).into())),
        )
        .route(
            "/replaced",
            failing(404).on_error(async |_, _| Err(error(410))),
        )
        .on_error(Trace::default().handler("passes it on"))
        .inspect_errors(move |nav, error| {
            heard.push(format!("{} {}", nav.location(), error.status().as_str()))
        })
        .build()
        .unwrap();

    for url in ["/handled", "/wrapped", "/replaced", "/miss"] {
        visit(&router, url).await;
    }
    assert_eq!(
        trace.take(),
        [
            "/handled 403",
            "/wrapped 502",
            "/replaced 404",
            "/replaced 410",
            "/miss 404"
        ]
    );
}

#[tokio::test]
async fn the_listener_sees_an_error_that_comes_from_another_router() {
    let trace = Trace::default();
    let other = Router::<String>::builder()
        .before(fail(502))
        .build()
        .unwrap();
    let route = text("").before(async move |_| Ok(go(&other, "/").await.map(drop)?));
    let router = Router::builder()
        .route("/", route)
        .inspect_errors(trace.listener())
        .build()
        .unwrap();

    visit(&router, "/").await;
    assert_eq!(trace.take(), ["heard 502"]);
}

#[test]
fn an_error_cannot_have_the_status_of_a_success() {
    for code in [100, 200, 302] {
        assert_eq!(NavigationError::new(status(code)).status(), 500);
    }
}
