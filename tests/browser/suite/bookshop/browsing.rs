use serde_json::json;

use super::{EDIT, Shop};

#[test]
fn a_first_load_requests_nothing() {
    let shop = Shop::open_as("admin", "/account");
    let before = shop.fetched().len();
    for path in [
        "/",
        "/books",
        "/books?q=wells",
        "/books/7",
        "/admin",
        "/admin/help",
        EDIT,
        "/broken",
        "/nowhere",
    ] {
        shop.load(path);
        shop.lacks("#spinner");
        assert_eq!(shop.fetched()[before..], [""; 0], "{path}");
    }
    shop.follow("/books");
    shop.shows("All books", "/books");
    assert_eq!(shop.fetched()[before..], ["/api/books?q="]);
}

#[test]
fn links_load_no_document_and_keep_what_is_typed_in_the_header() {
    let shop = Shop::open("/");
    shop.type_into("#search", "half a tho");
    let steps = [
        ("/books", "All books", "/books", json!("/books")),
        ("/books/7", "Dracula", "/books/7", json!("/books")),
        ("/admin", "Sign in", "/login?next=%2Fadmin", json!(null)),
        (
            "/",
            "Old books that are still good company",
            "/",
            json!("/"),
        ),
    ];
    for (link, heading, path, current) in steps {
        shop.follow(link);
        shop.shows(heading, path);
        assert_eq!(
            shop.eval("document.querySelector('header [aria-current]')?.pathname"),
            current
        );
        assert_eq!(shop.eval("search.value"), "half a tho");
    }
    assert_eq!(shop.requests("Document").len(), 1);
}

#[test]
fn the_head_breadcrumbs_and_reviews_follow_the_book() {
    let shop = Shop::open("/books");
    shop.follow("/books/2");
    shop.shows("Frankenstein", "/books/2");
    shop.has("#reviews li");
    let head = "[document.title, ...['[property=\"og:title\"]', '[rel=canonical]']
        .map(it => document.querySelector(it)).map(it => it && (it.content ?? it.href))]";
    assert_eq!(
        shop.eval(head),
        json!([
            "Frankenstein · Bookshop",
            "Frankenstein",
            shop.url("/books/2")
        ])
    );
    assert_eq!(shop.text("#crumbs li:last-child"), "Frankenstein");

    shop.click("#crumbs [href='/books']");
    shop.shows("All books", "/books");
    assert_eq!(shop.eval(head), json!(["All books · Bookshop", null, null]));
}

#[test]
fn a_search_navigates_in_the_app_and_stays_text() {
    let shop = Shop::open("/");
    shop.type_into("#search", "brontë");
    shop.press_enter();
    shop.shows("Results for “brontë”", "/books?q=bront%C3%AB");
    assert_eq!(
        shop.eval("document.querySelectorAll('#book-list a').length"),
        2
    );

    shop.type_into("#search", "&<img src=x>");
    shop.press_enter();
    shop.wait_for_text("main h1", "Results for “brontë&<img src=x>”");
    assert_eq!(
        shop.eval("document.querySelectorAll('img, #book-list a').length"),
        0
    );
    assert_eq!(shop.requests("Document").len(), 1);
}

#[test]
fn back_restores_the_scroll_position() {
    let shop = Shop::open("/books");
    shop.hover("a[href='/books/40']");
    let position = shop.eval("scrollY");
    assert!(position.as_f64().unwrap() > 2000.0);
    shop.follow("/books/40");
    shop.shows("Candide", "/books/40");
    shop.wait_for_value("scrollY", 0);

    shop.go(-1);
    shop.shows("All books", "/books");
    shop.wait_for_value("scrollY", position);
}

#[test]
fn the_grid_view_needs_no_request_and_survives_a_reload() {
    let shop = Shop::open("/books");
    let history = shop.history();
    shop.click("#show-grid");
    shop.has("#book-grid");
    shop.lacks("#book-list");
    assert_eq!((shop.history(), shop.fetched().len()), (history, 0));

    shop.reload();
    shop.wait_until_ready();
    shop.has("#book-grid");
    shop.lacks("#book-list");
    shop.click("#show-list");
    shop.has("#book-list");
}

#[test]
fn the_server_checks_roles_and_a_session_can_end_between_two_clicks() {
    let shop = Shop::open_as("reader", "/account");
    let documents = shop.requests("Document").len();
    shop.follow("/admin/help");
    shop.shows("Help", "/admin/help");
    shop.has("#admin-menu");
    shop.follow("/admin");
    shop.shows("Staff only", "/admin");
    shop.lacks("#admin-menu");

    shop.call("Network.clearBrowserCookies", json!({}));
    shop.follow("/account");
    shop.shows("Sign in", "/login?next=%2Faccount");
    assert_eq!(shop.requests("Document").len(), documents);
}

#[test]
fn no_page_is_wider_than_a_phone() {
    let shop = Shop::open_as("admin", "/account");
    let phone = json!({ "width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": true });
    shop.call("Emulation.setDeviceMetricsOverride", phone);
    for path in [
        "/",
        "/books",
        "/books?view=grid",
        "/books/50",
        "/login",
        "/admin",
        EDIT,
        "/nowhere",
    ] {
        shop.load(path);
        assert_eq!(
            shop.eval("document.documentElement.scrollWidth"),
            360,
            "{path}"
        );
    }
}
