//! A failure never leaves the visitor with a blank page, or with a click that does nothing.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

const FAIL: &str = "probe.failing = ['flaky']";

in_modes! {
    [path: Path, hash: Hash]

    fn a_failed_request_shows_the_error_page(mode) {
        let app = App::open_with(mode, "/", FAIL);
        app.push("/errors/flaky");
        app.expect_error("the request for flaky failed");
        app.shows("Sorry", "/errors/flaky");
        app.eval("probe.failing = []; app.refresh()");
        app.shows("Flaky", "/errors/flaky");
    }

    fn with_no_error_page_a_notice_is_shown_until_the_next_page(mode) {
        let app = App::open_with(mode, "/", FAIL);
        assert_eq!(app.eval("app.push('/flaky')"), "Failed");
        app.expect_error("the request for flaky failed");
        app.shows("Home", "/");
        assert_eq!(app.eval("$('[role=alert]').innerText"), "Internal Server Error");
        app.push("/books/1");
        assert_eq!(app.eval("$('[role=alert]')"), json!(null));
    }
}

#[test]
fn a_first_navigation_that_fails_says_so() {
    let app = App::open(Mode::Hash, "/no/such/route");
    assert_eq!(app.text("[role=alert]"), "Not Found");
    app.eval("location.hash = '/'");
    app.shows("Home", "/");
}

#[test]
fn a_served_page_stays_if_the_first_navigation_fails() {
    let app = App::open_with(Mode::Path, "/flaky", FAIL);
    app.expect_error("the request for flaky failed");
    assert_eq!(app.eval("$('[role=alert]')"), json!(null));
    assert_eq!(app.log("mount"), json!(["mount header"]));
    app.shows("Flaky", "/flaky");
    app.click("#one");
    app.shows("Book 1", "/books/1");
}

#[test]
fn changing_the_url_before_the_first_page_does_not_leave_a_blank() {
    let app = App::open_unstarted(Mode::Hash, "/books/1");
    assert_eq!(app.eval("start().push_url('?tab=2')"), "Shown");
    app.shows("Book 1", "/books/1?tab=2");
}

#[test]
fn after_a_panic_links_load_documents() {
    let app = App::open(Mode::Path, "/");
    app.eval("void app.push('/panics')");
    app.expect_error("a bug in a show");
    app.expect_error("unreachable");
    app.loading(|| app.click("#one"));
    app.shows("Book 1", "/books/1");
}
