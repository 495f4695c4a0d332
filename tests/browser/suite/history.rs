//! Back and Forward, and entries that the app did not write.

use serde_json::json;

use crate::fixture::{App, Mode, in_browsers, in_modes};

/// Makes Chromium like a browser that has the History API alone.
pub(crate) const NO_NAVIGATION_API: &str = "window.navigation = undefined";

in_modes! {
    [path: Path, base: Base, hash: Hash]

    fn push_replace_and_traversals_go_through_the_pipeline(mode) {
        let app = App::open(mode, "/");
        app.push("/books/1");
        app.push("/books/2");
        assert_eq!(app.eval("app.replace('/books/3?a=1')"), "Shown");
        app.push("/books/3?a=1");
        app.has_history(&["/", "/books/1", "/books/3?a=1"], 2);

        app.go(-1);
        app.shows("Book 1", "/books/1");
        assert_eq!(app.eval("app.go(1)"), "Shown");
        app.shows("Book 3", "/books/3?a=1");
        assert_eq!(app.eval("app.go(-2)"), "Shown");
        assert_eq!(app.eval("app.push_url('/books/4')"), "Shown");
        app.shows("Home", "/books/4");
        app.has_history(&["/", "/books/4"], 1);
        let fetched = [1, 2, 3, 3, 1, 3].map(|id| format!("fetch book {id}"));
        assert_eq!(app.log("fetch"), json!(fetched));
        app.assert_one_document();
    }

    fn an_absolute_url_of_the_app_can_be_pushed(mode) {
        let app = App::open(mode, "/");
        app.push(&app.url("/books/1"));
        app.shows("Book 1", "/books/1");
    }
}

in_modes! {
    [path: Path, hash: Hash]

    fn a_traversal_to_nowhere_is_cancelled(mode) {
        let app = App::open(mode, "/");
        for delta in ["1", "-50", "2 ** 32"] {
            assert_eq!(app.eval(&format!("app.go({delta})")), "Cancelled");
        }
        app.push("/books/1");
        app.has_history(&["/", "/books/1"], 1);
        app.assert_one_document();
    }

    fn entries_from_before_a_reload_keep_their_places(mode) {
        for script in ["", NO_NAVIGATION_API] {
            let app = App::open_with(mode, "/", script);
            for path in ["/books/1", "/guarded", "/books/2"] {
                app.push(path);
            }
            assert_eq!(app.eval("app.go(-1)"), "Shown");
            app.reload();
            app.eval("probe.mayLeave = false");
            assert_eq!(app.eval("app.go(-2)"), "Blocked");
            app.has_history(&["/", "/books/1", "/guarded", "/books/2"], 2);
            app.eval("probe.mayLeave = true");
            app.go(1);
            app.shows("Book 2", "/books/2");
        }
    }

    fn another_scripts_entries_are_followed_and_keep_their_state(mode) {
        for (script, state) in [("", "{ own: 1 }"), ("", "'text'"), (NO_NAVIGATION_API, "{ own: 1 }")] {
            let app = App::open_with(mode, "/", script);
            app.eval(&format!("history.pushState({state}, '', '{}')", app.url("/books/1")));
            app.push("/guarded");
            app.eval("probe.mayLeave = false");
            app.go(-2);
            app.wait_for("probe.log.includes('guard')");
            app.has_history(&["/", "/books/1", "/guarded"], 2);
            app.shows("Guarded", "/guarded");

            app.eval("probe.mayLeave = true");
            app.go(-1);
            app.shows("Book 1", "/books/1");
            assert_eq!(app.eval("history.state.own == 1 || history.state == 'text'"), true);
            app.go(-1);
            app.shows("Home", "/");
        }
    }

    fn a_corrupt_or_newer_stamp_reads_as_absent(mode) {
        let app = App::open_with(mode, "/", NO_NAVIGATION_API);
        for stamp in ["[2, 70, 0.5]", "[1, 1e300, 0.5]", "[1, 'x']", "7"] {
            app.eval(&format!("history.replaceState({{ towerNav: {stamp} }}, '')"));
            app.push("/books/1");
            assert_eq!(app.eval("app.go(-1)"), "Shown");
            app.shows("Home", "/");
        }
    }

    fn a_history_write_that_fails_breaks_nothing(mode) {
        let app = App::open(mode, "/");
        for (id, refusal) in [(1, "throw new DOMException('', 'SecurityError')"), (2, "")] {
            app.eval(&format!("history.pushState = () => {{ {refusal} }}"));
            app.push(&format!("/books/{id}"));
            app.expect_error("the history could not be written");
            app.shows(&format!("Book {id}"), "/");
        }
        app.eval("delete history.pushState");
        app.push("/books/3");
        app.has_history(&["/", "/books/3"], 1);
        app.go(-1);
        app.shows("Home", "/");
    }

    fn the_app_goes_on_after_the_back_forward_cache(mode) {
        let app = App::open(mode, "/");
        app.push("/books/1");
        app.eval("window.isSameDocument = true; scrollTo(0, 900)");
        app.loading(|| assert_eq!(app.eval("app.push('/away')"), "Redirected"));
        assert_eq!(app.text("h1"), "Plain");

        app.go(-1);
        app.shows("Book 1", "/books/1");
        app.wait_for_value("[window.isSameDocument, scrollY]", json!([true, 900]));
        app.push("/books/2");
        app.go(-2);
        app.shows("Home", "/");
        app.has_history(&["/", "/books/1", "/books/2"], 0);
    }
}

#[test]
fn going_back_out_of_the_app_and_returning_leaves_it_working() {
    let app = App::open(Mode::Path, "/");
    app.visit(&app.site.url("/plain"));
    app.visit(&app.url("/books/1"));
    app.wait_until_ready();
    app.loading(|| drop(app.eval("void app.go(-1)")));
    app.go(1);
    app.shows("Book 1", "/books/1");
    app.wait_until_ready();
    app.push("/books/2");
    app.has_history(&["/", "/plain", "/books/1", "/books/2"], 3);
}

#[test]
fn a_hand_edited_hash_is_a_navigation() {
    for script in ["", NO_NAVIGATION_API] {
        let app = App::open_with(Mode::Hash, "", script);
        app.shows("Home", "");
        app.eval("location.hash = 'books/1'");
        app.shows("Book 1", "books/1");
        app.eval("location.hash = '/guarded'");
        app.shows("Guarded", "/guarded");

        app.eval("probe.mayLeave = false; location.hash = '/books/2'");
        app.wait_for("probe.log.includes('guard')");
        app.shows("Guarded", "/guarded");
        app.eval("probe.mayLeave = true");
        assert_eq!(app.eval("app.go(-1)"), "Shown");
        app.shows("Book 1", "books/1");
    }
}

#[test]
fn a_path_with_two_slashes_stays_on_the_site() {
    let app = App::open(Mode::Path, "/");
    assert_eq!(app.eval("app.push_url('/.//example.invalid/x')"), "Shown");
    app.shows("Home", "//example.invalid/x");
}

in_browsers! {
    fn the_entries_of_a_frame_hold_up_no_traversal(browser) {
        let app = App::open_in(browser);
        // With no timers, a navigation that waits for its deadline never ends.
        app.eval("window.setTimeout = () => {}");
        app.push("/guarded");
        app.push("/books/1");
        app.push("/guarded");
        app.eval("window.frame = document.createElement('iframe'); document.documentElement.append(frame)");
        for url in ["/plain?1", "/plain?2"] {
            app.eval(&format!("new Promise(done => {{ frame.onload = () => requestAnimationFrame(done); frame.src = '{url}' }})"));
        }
        app.eval("probe.mayLeave = false");
        assert_eq!(app.eval("app.go(-2)"), "Blocked");
        app.shows("Guarded", "/guarded");
        app.eval("probe.mayLeave = true");
        assert_eq!(app.eval("app.go(-1)"), "Shown");
        app.click("#two");
        app.shows("Book 2", "/books/2");
    }

    fn a_native_link_overtakes_a_slow_one(browser) {
        let app = App::open_in(browser);
        app.eval("probe.held = ['book 1']; $('main').innerHTML += '<a id=native href=/held.svg>Image</a>'");
        app.click("#one");
        app.wait_for("probe.waiting['book 1']");
        // A browser may answer no script while it waits for a document.
        app.eval("probe.signals['book 1'].onabort = () => sessionStorage.isAborted = true;
            addEventListener('beforeunload', () => probe.release('book 1')); $('#native').click()");
        app.release_files();
        app.wait_for("location.pathname == '/held.svg'");
        let state = "[sessionStorage.isAborted, navigation.entries().length]";
        assert_eq!(app.eval(state), json!(["true", 2]));
    }
}

#[test]
fn in_hash_mode_an_arrival_at_a_path_can_be_moved_into_the_fragment() {
    let app = App::open_unstarted(Mode::Hash, "/");
    for (document, base, arrival, expected, heading) in [
        (
            "/",
            "",
            "/books/7?a=%26#end",
            "/#/books/7?a=%26#end",
            "Book 7",
        ),
        ("/", "", "/index.html#/books/2", "/#/books/2", "Book 2"),
        ("/", "", "/index.html", "/#/", "Home"),
        (
            "/",
            "",
            "/?from=mail#/books/3",
            "/?from=mail#/books/3",
            "Book 3",
        ),
        (
            "/app/index.html",
            "",
            "/app/books/4",
            "/app/index.html#/books/4",
            "Book 4",
        ),
        (
            "/app/",
            "/app",
            "/app/books/5",
            "/app/#/app/books/5",
            "Book 5",
        ),
    ] {
        app.eval(&format!(
            "window.app?.stop(); history.replaceState(null, '', '{arrival}');
            Object.assign(probe, {{ document: '{document}', base: '{base}' }})"
        ));
        app.start();
        let state = "[location.href, $('h1').textContent, history.length]";
        assert_eq!(app.eval(state), json!([app.site.url(expected), heading, 2]));
    }
    app.assert_one_document();

    let start = "app.stop(); probe.document = 'https://example.com/'; try { start() } catch (it) { it.message }";
    assert_eq!(app.eval(start), "`hash_mode_at` takes a path, such as `/`");
}

#[test]
fn a_servers_page_is_taken_over_on_its_way_into_the_fragment() {
    let app = App::open_with(Mode::Path, "/books/7", "probe.document = '/'");
    assert_eq!(app.eval("location.href"), app.site.url("/#/books/7"));
    assert_eq!(app.text("#source"), "from the server");
}
