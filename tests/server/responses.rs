use tower_nav::{Cancel, Html, Layout, NavigationError, Page, Redirect, Route, Router};

use crate::support::http::{get, html, name, request, send, service, value};
use crate::support::{Trace, logs, status};

#[tokio::test]
async fn get_gives_a_page_in_a_document() {
    let reply = get(&service(Router::builder().route("/", html("Hello"))), "/").await;
    assert_eq!(reply.summary(), "200 Hello");
    assert_eq!(reply.header("content-type"), ["text/html; charset=utf-8"]);
    assert!(reply.text().starts_with("<!doctype html>"));
}

#[tokio::test]
async fn head_gives_the_status_headers_and_length_of_get_and_no_body() {
    let service = service(Router::builder().route("/", html("Hällo")));
    for uri in ["/", "/nowhere"] {
        let (get, mut head) = (
            get(&service, uri).await,
            send(&service, request("HEAD", uri)).await,
        );
        assert_eq!(
            head.headers.remove("content-length").unwrap(),
            get.bytes.len().to_string()
        );
        assert_eq!(
            (head.status, &head.headers, head.text()),
            (get.status, &get.headers, "")
        );
    }
}

#[tokio::test]
async fn other_methods_give_405_with_allow_and_run_no_step() {
    let trace = Trace::default();
    let service = service(
        Router::builder()
            .before(trace.step("filter"))
            .route("/", html("")),
    );
    for method in ["POST", "PUT", "DELETE", "PATCH", "OPTIONS", "TRACE", "get"] {
        let reply = send(&service, request(method, "/")).await;
        assert_eq!(
            (reply.status, reply.header("allow")),
            (405, vec!["GET, HEAD"]),
            "{method}"
        );
    }
    assert_eq!(trace.take(), [""; 0]);
}

#[tokio::test]
async fn steps_can_read_the_method_headers_and_extensions() {
    let route = Route::show(|nav| {
        let http = nav.http().unwrap();
        let (host, number) = (&http.headers["host"], http.extensions.get::<u32>());
        Html::text(format!(
            "{} {host:?} {number:?} {:?}",
            http.method,
            nav.referrer()
        ))
    });
    let mut request = request("GET", "/");
    request.extensions_mut().insert(7_u32);
    request.headers_mut().insert("referer", value("/from"));

    let reply = send(&service(Router::builder().route("/", route)), request).await;
    assert_eq!(
        reply.summary(),
        r#"200 GET "localhost" Some(7) Some("/from")"#
    );
}

#[tokio::test]
async fn a_step_can_set_the_status_unless_the_page_does_or_the_navigation_fails() {
    let router = Router::builder()
        .before(async |nav| {
            nav.set_status(status(203));
            Ok(())
        })
        .route("/step", html(""))
        .route(
            "/page",
            Route::show(|_| Page::new(Html::default()).with_status(status(410))),
        )
        .error_view(status(404), |_, _| Html::default());
    let service = service(router);

    for (uri, status) in [("/step", 203), ("/page", 410), ("/nowhere", 404)] {
        assert_eq!(get(&service, uri).await.status, status);
    }
}

#[tokio::test]
async fn a_redirect_has_a_location_in_ascii_and_no_body() {
    let route =
        html("").before(async |nav| Err(Redirect::to(nav.query::<String>("to")?.unwrap()).into()));
    let service = service(Router::builder().base("/shop").route("/go", route));

    for (uri, status, location) in [
        ("/shop/go?to=/books", 303, "/shop/books"),
        ("/shop/go?to=/%C3%A4%0D%0Ax:+y", 303, "/shop/%C3%A4x:%20y"),
        ("/shop/go/?a=b", 308, "/shop/go?a=b"),
    ] {
        let reply = get(&service, uri).await;
        assert_eq!(
            (reply.status, reply.header("location"), reply.text()),
            (status, vec![location], "")
        );
    }
}

#[tokio::test]
async fn a_cancel_is_a_204() {
    let reply = get(
        &service(Router::builder().before(async |_| Err(Cancel.into()))),
        "/",
    )
    .await;
    assert_eq!((reply.status, reply.text()), (204, ""));
}

#[tokio::test]
async fn internal_error_text_never_reaches_a_visitor() {
    let router = || {
        Router::builder()
            .route("/error", html("").before(async |_| Err("secret".into())))
            .route("/panic", html("").before(async |_| panic!("secret")))
            .route(
                "/source",
                html("").before(async |_| {
                    Err(NavigationError::new(status(500))
                        .with_source("secret")
                        .into())
                }),
            )
            .route(
                "/layout",
                html("").layout(Layout::show(|_, _| Err::<Html, _>("secret".into()))),
            )
    };
    let viewed = router().error_view(status(500), |_, error| Html::text(error.to_string()));
    for service in [service(router()), service(viewed)] {
        for uri in ["/error", "/panic", "/source", "/layout"] {
            let logged = logs::during(async {
                let reply = get(&service, uri).await;
                assert_eq!(reply.status, 500);
                assert!(
                    reply.text().contains("Internal Server Error")
                        && !reply.text().contains("secret")
                );
            });
            assert!(
                matches!(&logged.await[..], [line] if line.contains("secret")),
                "{uri}"
            );
        }
    }
}

#[tokio::test]
async fn an_error_with_no_view_is_plain_text_that_cannot_be_taken_for_markup() {
    let route = Route::show(|nav| Ok(Html::text(nav.param::<u32>("id")?.to_string())));
    let reply = get(
        &service(Router::builder().route("/:id", route)),
        "/%3Cscript%3E",
    )
    .await;

    assert_eq!(reply.status, 400);
    assert!(
        reply.text().contains(r#""id" = "<script>""#),
        "{}",
        reply.text()
    );
    assert_eq!(reply.header("content-type"), ["text/plain; charset=utf-8"]);
    assert_eq!(reply.header("x-content-type-options"), ["nosniff"]);
}

#[tokio::test]
async fn a_page_of_another_content_type_gets_no_document() {
    let feed = Route::show(|_| {
        Page::new(Html::markup("<feed/>")).with_header(name("content-type"), value("text/xml"))
    });
    let reply = get(&service(Router::builder().route("/", feed)), "/").await;
    assert_eq!(
        (reply.text(), reply.header("content-type")),
        ("<feed/>", vec!["text/xml"])
    );
}

#[tokio::test]
async fn instances_are_interchangeable_and_remember_nothing() {
    let instance = || {
        let route = Route::show(|nav| Html::text(nav.get::<String>().unwrap_or("nobody".into())));
        service(Router::builder().route("/", route).before(async |nav| {
            nav.query::<String>("user")?
                .into_iter()
                .for_each(|user| nav.insert(user));
            Ok(())
        }))
    };
    let (used, fresh) = (instance(), instance());

    assert_eq!(get(&used, "/?user=ada").await.summary(), "200 ada");
    let (used, fresh) = (get(&used, "/").await, get(&fresh, "/").await);
    assert_eq!(used.summary(), "200 nobody");
    assert_eq!((used.headers, used.bytes), (fresh.headers, fresh.bytes));
}
