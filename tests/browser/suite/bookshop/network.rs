use serde_json::json;

use super::Shop;

impl Shop {
    /// Holds back the requests that match, until this is called again with none.
    fn hold(&self, patterns: &[&str]) {
        let patterns: Vec<_> = patterns
            .iter()
            .map(|it| json!({ "urlPattern": it }))
            .collect();
        match patterns.is_empty() {
            true => self.call("Fetch.disable", json!({})),
            false => self.call("Fetch.enable", json!({ "patterns": patterns })),
        };
    }

    fn count_requests(&self, path: &str) -> usize {
        self.fetched().iter().filter(|it| *it == path).count()
    }
}

#[test]
fn a_failed_request_is_retried_then_shows_the_error_view_and_recovers() {
    let shop = Shop::open("/books");
    shop.set_offline(true);
    shop.follow("/books/7");
    shop.shows("Something went wrong", "/books/7");
    shop.expect_error("The shop cannot be reached");
    shop.has("header #search");
    shop.lacks("#spinner");
    // Whichever of the two gives up first ends the navigation.
    let attempts = ["/api/books/7", "/api/session"].map(|it| shop.count_requests(it));
    assert_eq!(attempts[0].max(attempts[1]), 3);

    shop.set_offline(false);
    shop.click("#retry");
    shop.shows("Dracula", "/books/7");
    shop.has("#reviews li");
    assert_eq!(shop.requests("Document").len(), 1);
}

#[test]
fn the_spinner_shows_while_the_old_page_waits_for_the_new() {
    let shop = Shop::open("/books");
    shop.lacks("#spinner");
    shop.hold(&["*/api/books/7"]);
    shop.follow("/books/7");
    shop.has("#spinner");
    shop.shows("All books", "/books");

    shop.hold(&[]);
    shop.shows("Dracula", "/books/7");
    shop.lacks("#spinner");
}

#[test]
fn a_book_is_shown_before_its_reviews() {
    let shop = Shop::open("/books");
    shop.hold(&["*/reviews"]);
    shop.follow("/books/7");
    shop.shows("Dracula", "/books/7");
    assert_eq!(shop.text("#reviews p"), "Loading the reviews…");
    shop.lacks("#spinner");

    shop.hold(&[]);
    shop.has("#reviews li");
}

#[test]
fn all_requests_of_a_click_are_made_before_any_is_answered() {
    let shop = Shop::open("/books");
    shop.hold(&["*/api/*"]);
    shop.follow("/books/7");
    shop.wait("three requests", || shop.fetched().len() == 3);
    shop.hold(&[]);
    shop.has("#reviews li");
    assert_eq!(shop.fetched().len(), 3);
}

#[test]
fn a_preloaded_link_waits_for_no_request() {
    let shop = Shop::open_as("admin", "/admin");
    for (from, link, heading, requests) in [
        ("/admin", "/admin/help", "Help", 1),
        ("/", "/books/7", "Dracula", 3),
    ] {
        shop.load(from);
        shop.eval("performance.clearResourceTimings()");
        shop.hover(&format!("a[href='{link}']"));
        let answered = "performance.getEntriesByType('resource').filter(it => it.initiatorType == 'fetch').length";
        shop.wait_for_value(answered, requests);
        let before = shop.fetched();
        shop.follow(link);
        shop.shows(heading, link);
        assert_eq!(shop.fetched(), before);
    }
}

#[test]
fn page_views_are_posted_in_a_batch() {
    let shop = Shop::open("/");
    shop.eval(
        "window.batches = [];
        const send = navigator.sendBeacon.bind(navigator);
        navigator.sendBeacon = (url, body) => batches.push(JSON.parse(body)) && send(url, body)",
    );
    shop.follow("/books");
    shop.follow("/books/7");
    shop.wait_for_value(
        "batches.flat().map(it => it.pattern)",
        json!(["/books", "/books/:id"]),
    );
    shop.wait_for_value(
        "performance.getEntriesByName(origin + '/analytics')[0].responseStatus",
        204,
    );
}
