//! A click costs one request, and what cannot be patched in is loaded.

use serde_json::json;

use super::{Server, Visit, server};
use crate::fixture::in_browsers;

const HEAD: &str = "[document.title, document.documentElement.lang, document.body.className,
    [...document.querySelectorAll('head > [data-tower-nav]')].map(it => it.content ?? it.pathname ?? it.rel)]";

in_browsers! {
    fn a_click_costs_one_request_and_the_whole_head_follows(browser) {
        let visit = Visit::open(browser, "/a");
        visit.type_into("#kept", "kept");
        visit.follow("/b#end");
        visit.shows("B", "/b#end");
        assert_eq!(visit.eval(HEAD), json!(["B", "fr", "bee", ["\"B\"", "B", "canonical"]]));
        assert_eq!(visit.eval("[$(':target').id, scrollY > 1000]"), json!(["end", true]));
        visit.follow("/nowhere");
        visit.shows("404", "/nowhere");
        assert_eq!(visit.eval(HEAD), json!(["", "en", "", []]));
        assert_eq!(visit.eval("[app.status(), $('#kept').value, probe.asked]"), json!([404, "kept", []]));
        visit.has_asked(&["GET /b", "GET /nowhere"]);
    }

    fn local_and_served_pages_share_their_layout_back_and_forth(browser) {
        let visit = Visit::open(browser, "/a");
        visit.type_into("#kept", "kept");
        let pages = [("A", "/a"), ("Local browser", "/local"), ("B", "/b")];
        for (heading, path) in &pages[1..] {
            visit.follow(path);
            visit.shows(heading, path);
        }
        for (delta, page) in [(-1, 1), (-1, 0), (2, 2)] {
            visit.go(delta);
            visit.shows(pages[page].0, pages[page].1);
        }
        assert_eq!(visit.eval("[$('#kept').value, document.querySelectorAll('header').length]"), json!(["kept", 1]));
        assert_eq!(visit.eval("probe.asked"), json!(["layout", "book", "book"]));
        visit.has_asked(&["GET /b", "GET /a", "GET /b"]);
    }

    fn a_redirect_ends_at_the_final_address_with_no_further_request(browser) {
        let visit = Visit::open(browser, "/a");
        visit.follow("/moved?to=/b#end");
        visit.shows("B", "/b#end");
        visit.follow("/moved?to=/local");
        visit.shows("Local served", "/local");
        assert_eq!(visit.eval("[probe.asked, $('#flash').textContent, navigation.entries().length]"), json!([[], "Moved", 3]));
        visit.has_asked(&["GET /moved?to=/b", "GET /b", "GET /moved?to=/local", "GET /local"]);
    }

    fn a_redirect_to_another_site_is_followed_by_the_browser(browser) {
        let (visit, other) = (Visit::open(browser, "/a"), Server::default().into());
        let site = browser_tests::Site::serve(|| server::site(&other));
        visit.follow(&format!("/moved?to={}", site.url("/plain")));
        visit.wait_for_value("[location.href, window.ran]", json!([site.url("/plain"), true]));
        assert_eq!(other.take_requests(), ["LOAD /plain"]);
        // The browser logs that it kept `fetch` from going there.
        visit.expect_error(&site.url("/plain"));
    }

    fn what_is_no_page_of_the_app_is_loaded(browser) {
        let visit = Visit::open(browser, "/a");
        for (path, text) in [("/proxy", "Bad gateway"), ("/json", "[1]"), ("/plain", "Plain")] {
            visit.visit(&visit.site.url("/a"));
            visit.wait_until_ready();
            visit.loading(|| visit.follow(path));
            assert_eq!(visit.eval("document.body.innerText.trim()"), text);
            visit.has_asked(&["LOAD /a", &format!("GET {path}"), &format!("LOAD {path}")]);
        }
    }

    fn a_page_with_a_script_of_its_own_is_loaded_each_time_but_one_with_data_is_not(browser) {
        let visit = Visit::with(browser, "<script type='application/ld+json'>{}</script>");
        *visit.server.content.lock().unwrap() = "<script>window.ran = location.search</script>".into();
        for query in ["?1", "?2"] {
            visit.loading(|| visit.follow(&format!("/free{query}")));
            visit.wait_until_ready();
            assert_eq!(visit.eval("ran"), query);
        }
    }

    fn after_a_deploy_the_next_click_or_refresh_loads_the_new_app(browser) {
        let visit = Visit::open(browser, "/a");
        visit.redeploy();
        visit.loading(|| visit.follow("/b#end"));
        visit.wait_until_ready();
        visit.redeploy();
        visit.loading(|| drop(visit.eval("void app.refresh()")));
        visit.wait_until_ready();
        visit.shows("B", "/b#end");
        visit.follow("/a");
        visit.shows("A", "/a");
        visit.has_asked(&["GET /b", "LOAD /b", "GET /b", "LOAD /b", "GET /a"]);
    }

    fn a_slow_answer_is_overtaken_and_a_204_changes_nothing(browser) {
        let visit = Visit::open(browser, "/a");
        visit.follow("/a?held");
        visit.has_asked(&["GET /a?held"]);
        visit.follow("/b");
        visit.shows("B", "/b");
        visit.release();
        assert_eq!(visit.eval("app.open('/nothing')"), "Cancelled");
        visit.shows("B", "/b");
        assert_eq!(visit.eval("navigation.entries().length"), 2);
    }

    fn with_no_network_the_error_view_is_shown_and_the_app_goes_on(browser) {
        let visit = Visit::open(browser, "/a");
        visit.set_down(true);
        visit.follow("/b");
        visit.shows("503", "/b");
        visit.expect_error("cannot be reached");
        visit.set_down(false);
        visit.eval("app.refresh()");
        visit.shows("B", "/b");
        visit.has_asked(&["GET /b"]);
    }

    fn filters_and_leave_guards_apply(browser) {
        let visit = Visit::open(browser, "/a");
        visit.follow("/closed");
        visit.shows("B", "/b");
        visit.follow("/clingy");
        visit.shows("Clingy", "/clingy");
        assert_eq!(visit.eval("app.open('/a')"), "Blocked");
        visit.has_asked(&["GET /b", "GET /clingy"]);
        visit.eval("app.stop()");
    }

    fn markup_is_as_a_load_gives_it(browser) {
        let visit = Visit::with(browser, "<textarea>\n\nSecond line</textarea><pre>\n\n&lt;!--]--></pre>");
        let texts = "[$('textarea').value, $('pre').textContent]";
        let patched = visit.eval(texts);
        visit.reload();
        visit.wait_until_ready();
        assert_eq!(visit.eval(texts), patched);
        assert_eq!(patched, json!(["\nSecond line", "\n<!--]-->"]));
    }
}

#[test]
fn a_large_download_is_left_to_the_browser_before_it_has_ended() {
    let visit = Visit::open(browser_tests::Browser::Chromium, "/a");
    visit.call("Page.setDownloadBehavior", json!({ "behavior": "deny" }));
    visit.follow("/endless");
    visit.has_asked(&["GET /endless", "LOAD /endless"]);
    visit.shows("A", "/a");
    visit.follow("/b");
    visit.shows("B", "/b");
    visit.has_asked(&["GET /b"]);
}

#[test]
fn a_pages_own_stylesheets_come_and_go_with_no_document_load() {
    let visit = Visit::open(browser_tests::Browser::Chromium, "/styled/a");
    for (path, heading, sheet) in [
        ("/styled/b", "Styled", "b"),
        ("/local", "Local browser", ""),
        ("/styled/a", "Styled", "a"),
        ("/a", "A", ""),
    ] {
        visit.follow(path);
        visit.shows(heading, path);
        assert_eq!(visit.eval(crate::fixture::SHEET), sheet);
    }
    visit.has_asked(&["GET /styled/b", "GET /styled/a", "GET /a"]);
    let sheets = ["shared", "a", "b", "shared", "a"];
    let urls = sheets.map(|it| visit.site.url(&format!("/sheets/{it}")));
    assert_eq!(visit.requests("Stylesheet"), urls);
}
