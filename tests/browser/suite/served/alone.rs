//! The example that has served pages alone, on a site with a base path and no layout.

use browser_tests::{Site, Tab, app_files};
use serde_json::json;
use tower_nav::server::HttpService;
use tower_nav::{Html, Invalid, Page, Redirect, Route, Router, Submission};

use crate::fixture::in_browsers;

const HEAD: &str = r#"<script type="module">import init from "/web/served.js"; init();</script>"#;

fn site() -> axum::Router {
    let home = Page::new(Html::markup("<h1>Home</h1><a href=/shop/order>Order</a>"));
    let order = Route::show(|nav| {
        let heading = nav.submission().error("title").unwrap_or("Order");
        let form = "<form method=post><input name=title><button>Send</button></form>";
        Page::new(Html::markup(format!("<h1>{heading}</h1>{form}"))).with_body_class("a>b")
    })
    .action(async |_, form: Submission| match form.value("title") {
        Some("") => Err(Invalid::field("title", "Which?").into()),
        _ => Ok(Redirect::to("/")),
    });
    let router = Router::builder()
        .base("/shop")
        .route("/", Route::show(move |_| home.clone()))
        .route("/order", order);
    app_files("served")
        .fallback_service(HttpService::new(router.build().unwrap()).head(Html::markup(HEAD)))
}

in_browsers! {
    fn links_and_forms_load_no_document(browser) {
        let (site, tab) = (Site::serve(site), Tab::new(browser));
        tab.visit(&site.url("/shop/"));
        tab.wait_until_ready();
        tab.click("a");
        tab.wait_for_text("h1", "Order");
        assert_eq!(tab.eval("[document.body.firstChild.nodeName, document.body.className]"), json!(["H1", "a>b"]));
        tab.click("button");
        tab.wait_for_text("h1", "Which?");
        tab.type_into("input", "Emma");
        tab.press_enter();
        tab.wait_for_text("h1", "Home");
        assert_eq!(tab.eval("location.pathname"), "/shop/");
        assert_eq!(tab.requests("Document").len(), 1);
    }
}
