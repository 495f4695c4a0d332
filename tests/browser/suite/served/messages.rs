//! A flash shows once and a page view is counted once, whichever half has them.

use super::Visit;
use crate::fixture::in_browsers;

impl Visit {
    #[track_caller]
    fn arrives(&self, href: &str, heading: &str, path: &str, flash: &str) {
        self.follow(href);
        self.shows(heading, path);
        assert_eq!(self.text("#flash"), flash);
    }
}

in_browsers! {
    fn a_flash_from_either_half_shows_once_on_either_kind_of_page(browser) {
        let visit = Visit::open(browser, "/a");
        visit.arrives("/greet?to=/b", "B", "/b", "Hello");
        visit.arrives("/local", "Local browser", "/local", "");
        visit.arrives("/moved?to=/b", "B", "/b", "Moved");
        visit.arrives("/a", "A", "/a", "");

        visit.redeploy();
        visit.loading(|| visit.follow("/greet?to=/b"));
        visit.wait_until_ready();
        assert_eq!(visit.text("#flash"), "Hello");
        visit.arrives("/a", "A", "/a", "");
    }

    fn a_preload_neither_uses_up_a_flash_nor_leaves_one(browser) {
        let visit = Visit::open(browser, "/a");
        visit.eval("document.cookie = 'tower_nav_flash=1.info.Waiting; path=/'");
        visit.preload("/b");
        visit.arrives("/a?next", "A", "/a?next", "Waiting");

        visit.preload("/moved?to=/b");
        assert_eq!(visit.eval("document.cookie"), "");
        visit.arrives("/moved?to=/b", "B", "/b", "Moved");
    }

    fn a_preloaded_page_needs_no_request_and_each_view_is_counted_once(browser) {
        let visit = Visit::open(browser, "/a");
        visit.preload("/free");
        visit.preload("/b");
        visit.arrives("/b", "B", "/b", "");
        visit.has_asked(&["GET /free", "GET /b"]);
        visit.arrives("/form", "Form", "/form", "");
        visit.arrives("/moved?to=/local", "Local served", "/local", "Moved");

        // The server's own events are in order, so none is missing once this one is there.
        visit.eval("app.shutdown().then(() => fetch('/clingy', { headers: { accept: 'text/html' } })).then(() => 0)");
        let views = || visit.server.page_views.lock().unwrap().clone();
        visit.wait("the last view", || views().contains(&"/clingy".into()));
        let mut views = views();
        views.sort();
        assert_eq!(views, ["/a", "/b", "/clingy", "/form", "/local"]);
    }
}

#[test]
fn a_flash_shows_on_the_page_being_made_and_on_the_one_that_stays() {
    let visit = Visit::open(browser_tests::Browser::Chromium, "/welcome");
    assert_eq!(visit.text("#flash"), "Welcome");
    visit.eval("probe.asked = []");
    visit.type_into("#kept", "one");
    visit.type_into("#beside", "two");
    visit.follow("/sorry");
    let state = "[$('#flash').textContent, $('#kept').value, $('#beside').value, probe.asked]";
    visit.wait_for_value(state, serde_json::json!(["Sorry", "one", "two", []]));
    visit.shows("Welcome", "/welcome");
    visit.has_asked(&[]);

    // The layout of a served page cannot be shown again, so there it waits.
    visit.follow("/a");
    visit.shows("A", "/a");
    assert_eq!(visit.eval("app.open('/sorry')"), "Cancelled");
    assert_eq!(visit.text("#flash"), "");
    visit.follow("/b");
    visit.wait_for_text("#flash", "Sorry");
}
