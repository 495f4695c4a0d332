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
fn only_an_admin_can_save_or_see_the_edits() {
    let shop = Shop::start();
    let rows = [
        (shop.visitor(), 401, "Dracula"),
        (shop.signed_in("reader"), 403, "Dracula"),
        (shop.signed_in("admin"), 200, "The Un-Dead"),
    ];
    for (mut visitor, status, title) in rows {
        let change = json!({ "title": "The Un-Dead" });
        assert_eq!(
            visitor.send_json("PUT", "/api/books/7", &change).status,
            status
        );
        assert_eq!(visitor.get("/api/edits").status, status);
        assert_eq!(visitor.get("/api/books/7").json()["title"], title);
    }
}

#[test]
fn a_title_that_is_not_valid_is_refused_with_the_reason() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    for title in ["", "  ", "two\nlines", &"é".repeat(201)] {
        let reply = admin.send_json("PUT", "/api/books/7", &json!({ "title": title }));
        assert_eq!(reply.status, 422, "{title:?}");
        assert_eq!(
            reply.json()["error"],
            "A title must be one line of 1 to 200 characters."
        );
    }
    let longest = json!({ "title": "é".repeat(200) });
    assert_eq!(admin.send_json("PUT", "/api/books/7", &longest).status, 200);
}
