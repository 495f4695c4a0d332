use tower_nav::{Layout, NavigationRequest, Page, Route, Router};

use crate::support::http::{name, value};
use crate::support::{Done, error_views, fail, failing, page, sleep, text, timed, visit};

#[derive(Clone, Default)]
struct Theme(&'static str);

fn set(theme: &'static str) -> impl Fn(NavigationRequest) -> Done + Clone {
    move |nav| {
        nav.set_layout_data(Theme(theme));
        std::future::ready(Ok(()))
    }
}

fn themed() -> Layout<String> {
    Layout::show(|frame, content| {
        format!("{}({content})", frame.request().layout_data::<Theme>().0)
    })
}

fn showing(theme: &'static str) -> Route<String> {
    Route::fetch(set("fetch"))
        .show(move |_, ()| Page::new(String::new()).with_layout_data(Theme(theme)))
}

#[tokio::test]
async fn the_last_write_of_layout_data_wins() {
    let router = Router::builder()
        .layout(themed())
        .before(set("router"))
        .route("/router", text(""))
        .route("/filter", text("").before(set("filter")))
        .route("/show", showing("show").before(set("filter")))
        .route(
            "/after",
            showing("show").after(async |nav, page| set("after")(nav).await.map(|()| page)),
        )
        .build()
        .unwrap();

    for last in ["router", "filter", "show", "after"] {
        let page = page(&router, &format!("/{last}")).await;
        assert_eq!(*page.view(), format!("{last}()"));
        assert_eq!(page.layout_data::<Theme>().0, last);
    }
}

#[tokio::test]
async fn layout_data_starts_from_its_default_on_every_navigation() {
    let router = Router::builder()
        .layout(themed())
        .route("/dark", showing("dark"))
        .route("/plain", text(""))
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/dark").await, "200 dark()");
    assert_eq!(visit(&router, "/plain").await, "200 ()");
}

#[tokio::test]
async fn layout_data_and_headers_from_the_failed_route_are_discarded() {
    let header = |header: &'static str| {
        async move |nav: NavigationRequest| {
            nav.set_header(name(header), value("yes"));
            Ok(())
        }
    };
    let late = Route::show(|_| {
        Page::new(String::new())
            .with_layout_data(Theme("route"))
            .with_header(name("x-route"), value("yes"))
    });
    let router = Router::builder()
        .layout(themed())
        .before(set("router"))
        .before(header("x-router"))
        .after(async |nav, page| fail(502)(nav).await.map(|()| page))
        .route(
            "/early",
            failing(502).before(set("route")).before(header("x-route")),
        )
        .route("/late", late)
        .error_views(error_views())
        .build()
        .unwrap();

    for url in ["/early", "/late"] {
        let page = page(&router, url).await;
        assert_eq!(page.view(), "router(error 502)");
        assert_eq!(page.headers().keys().collect::<Vec<_>>(), ["x-router"]);
    }
}

#[tokio::test]
async fn an_error_page_can_set_layout_data() {
    let route = failing(404)
        .on_error(async |_, _| Ok(Page::new(String::new()).with_layout_data(Theme("sad"))));
    let router = Router::builder()
        .layout(themed())
        .route("/", route)
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/").await, "404 sad()");
}

#[tokio::test(start_paused = true)]
async fn a_layouts_fetch_can_wait_for_the_route_and_use_its_layout_data() {
    let waiting = Layout::fetch(async |nav| {
        let theme = nav.layout_data::<Theme>().0;
        sleep(10).await;
        if theme == "unknown" {
            Err("no such theme".into())
        } else {
            Ok(theme)
        }
    })
    .show(|frame, content| format!("{}({content})", frame.data()))
    .after_route();
    let slow = showing("dark").before(async |_| {
        sleep(100).await;
        Ok(())
    });
    let router = Router::builder()
        .layout(waiting)
        .before(set("light"))
        .route("/dark", slow)
        .route("/broken", failing(502).before(set("dark")))
        .route("/unknown", showing("unknown"))
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(timed(&router, "/dark").await, ("200 dark()".into(), 110));
    assert_eq!(visit(&router, "/broken").await, "502 light(error 502)");
    assert_eq!(visit(&router, "/nowhere").await, "404 light(error 404)");
    assert_eq!(visit(&router, "/unknown").await, "500 error 500");
}
