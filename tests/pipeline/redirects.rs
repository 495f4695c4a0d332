use tower_nav::{BoxError, Cancel, Outcome, Redirect, Route, Router};

use crate::support::{Trace, error_views, go, layout, logs, text, visit};

const STEPS: [&str; 6] = [
    "router before",
    "route before",
    "fetch",
    "show",
    "route after",
    "router after",
];

/// A router whose step named `at` stops with `stop`.
fn stopping(trace: &Trace, at: &'static str, stop: fn() -> BoxError) -> Router<String> {
    let [a, b, fetch, show, c, d] = STEPS.map(|name| {
        let trace = trace.clone();
        move || {
            trace.push(name);
            if name == at { Err(stop()) } else { Ok(()) }
        }
    });
    let route = Route::fetch(async move |_| fetch())
        .show(move |_, ()| show().map(|()| String::new()))
        .before(async move |_| b())
        .after(async move |_, page| c().map(|()| page))
        .on_error(trace.handler("handler"));
    Router::builder()
        .before(async move |_| a())
        .after(async move |_, page| d().map(|()| page))
        .route("/", route)
        .inspect_errors(trace.listener())
        .build()
        .unwrap()
}

#[tokio::test]
async fn any_step_can_redirect_and_nothing_after_it_runs() {
    let trace = Trace::default();
    for (index, at) in STEPS.into_iter().enumerate() {
        let router = stopping(&trace, at, || Redirect::to("/login").into());
        assert_eq!(visit(&router, "/").await, "303 -> /login");
        assert_eq!(trace.take(), STEPS[..=index]);
    }
}

#[tokio::test]
async fn any_step_can_cancel_and_nothing_after_it_runs() {
    let trace = Trace::default();
    for (index, at) in STEPS.into_iter().enumerate() {
        assert_eq!(
            visit(&stopping(&trace, at, || Cancel.into()), "/").await,
            "cancelled"
        );
        assert_eq!(trace.take(), STEPS[..=index]);
    }
}

#[tokio::test]
async fn a_redirect_or_a_cancel_is_not_logged() {
    let stops: [fn() -> BoxError; 2] = [|| Redirect::to("/").into(), || Cancel.into()];
    for stop in stops {
        let router = stopping(&Trace::default(), "fetch", stop);
        assert_eq!(logs::during(visit(&router, "/")).await, [""; 0]);
    }
}

fn redirecting(redirect: Redirect) -> Router<String> {
    let route = text("").before(async move |_| Err(redirect.into()));
    Router::builder()
        .layout(layout("site", 10))
        .error_views(error_views())
        .route("/books/7", route)
        .build()
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn a_redirect_can_be_permanent() {
    let router = redirecting(Redirect::to("/catalogue").permanent());
    assert_eq!(visit(&router, "/books/7").await, "308 -> /catalogue");
}

#[tokio::test(start_paused = true)]
async fn a_redirect_is_relative_to_the_page() {
    assert_eq!(
        visit(&redirecting(Redirect::to("8?a=b")), "/books/7").await,
        "303 -> /books/8?a=b"
    );
}

#[tokio::test(start_paused = true)]
async fn a_redirect_off_the_site_is_a_400_inside_the_layouts() {
    for url in [
        "https://example.com/",
        "//example.com",
        "/\\example.com",
        "\t//example.com",
        "javascript:go()",
    ] {
        let router = redirecting(Redirect::to(url));
        assert_eq!(
            visit(&router, "/books/7").await,
            "400 site(error 400)",
            "{url}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn only_the_external_kind_leaves_the_app() {
    let router = redirecting(Redirect::external("https://example.com/ä b\r\nx: y"));
    let Ok(Outcome::Redirect(redirect)) = go(&router, "/books/7").await else {
        panic!("not a redirect");
    };
    assert!(redirect.is_external());
    assert_eq!(redirect.url(), "https://example.com/%C3%A4%20bx:%20y");
}

#[tokio::test(start_paused = true)]
async fn an_external_redirect_cannot_run_a_script() {
    for url in ["javascript:go()", " JaVa\nScript:go()", "data:text/html,x"] {
        let router = redirecting(Redirect::external(url));
        assert_eq!(
            visit(&router, "/books/7").await,
            "400 site(error 400)",
            "{url}"
        );
    }
}

#[tokio::test]
async fn a_redirect_can_stand_as_a_route() {
    let router = Router::builder()
        .base("/shop")
        .route("/new", text("new"))
        .route("/old", Redirect::to("/new").permanent())
        .build()
        .unwrap();
    let Ok(Outcome::Redirect(redirect)) = go(&router, "/shop/old").await else {
        panic!("it did not redirect");
    };
    assert_eq!(
        (redirect.status().as_u16(), redirect.url()),
        (308, "/shop/new")
    );
}
