use serde_json::json;

use crate::support::Shop;

#[test]
fn anyone_can_read_the_catalogue() {
    let shop = Shop::start();
    let mut visitor = shop.visitor();
    assert_eq!(
        visitor.get("/api/books").json().as_array().unwrap().len(),
        60
    );
    assert_eq!(visitor.get("/api/books?q=dracula").json()[0]["id"], 7);
    assert_eq!(visitor.get("/api/books/7").json()["title"], "Dracula");
    assert_eq!(
        visitor
            .get("/api/books/7/reviews")
            .json()
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn what_is_not_there_is_a_404_in_json() {
    let shop = Shop::start();
    for url in ["/api/books/61", "/api/nowhere"] {
        let reply = shop.visitor().get(url);
        assert_eq!(
            (reply.status, reply.json()),
            (404, json!({ "error": "Not Found" })),
            "{url}"
        );
    }
}

#[test]
fn the_session_names_the_visitor_and_nothing_secret() {
    let shop = Shop::start();
    assert_eq!(
        shop.visitor().get("/api/session").json(),
        json!({ "user": null, "revision": 0 })
    );
    let session = shop.signed_in("reader").get("/api/session").json();
    assert_eq!(
        session["user"],
        json!({ "name": "reader", "role": "reader" })
    );
}

#[test]
fn the_account_is_behind_the_same_guard_as_its_page() {
    let shop = Shop::start();
    assert_eq!(shop.visitor().get("/api/account").status, 401);
    let account = shop.signed_in("reader").get("/api/account");
    assert_eq!(
        account.json(),
        json!({ "name": "reader", "role": "reader" })
    );
    assert_eq!(account.header("cache-control"), "private, no-store");
}

#[test]
fn the_feed_has_every_book_and_no_layout() {
    let feed = Shop::start().visitor().get("/feed.xml");
    assert_eq!(
        feed.header("content-type"),
        "application/rss+xml; charset=utf-8"
    );
    assert_eq!((feed.count("rss item"), feed.count("header")), (60, 0));
}
