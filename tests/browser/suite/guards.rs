//! Leave guards.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};
use crate::history::NO_NAVIGATION_API;

in_modes! {
    [path: Path, hash: Hash]

    fn a_refusal_keeps_the_form_and_the_history_however_far_the_jump(mode) {
        for script in ["", NO_NAVIGATION_API] {
            let paths = ["/", "/books/1", "/books/2", "/guarded", "/books/3", "/books/4"];
            let app = App::open_with(mode, "/", script);
            paths[1..].iter().for_each(|path| app.push(path));
            assert_eq!(app.eval("app.go(-2)"), "Shown");
            app.type_into("#draft", "unsaved");
            app.eval("probe.mayLeave = false; probe.log = []");

            for (asked, delta) in [-1, -3, 2].into_iter().enumerate() {
                app.go(delta);
                app.wait_for_value("probe.log.length", asked + 1);
                app.shows("Guarded", "/guarded");
                app.has_history(&paths, 3);
            }
            app.click("#one");
            assert_eq!(app.eval("app.push('/')"), "Blocked");
            assert_eq!(app.log(""), json!(vec!["guard"; 5]));
            assert_eq!(app.eval("$('#draft').value"), "unsaved");

            app.eval("probe.mayLeave = true");
            app.go(-2);
            app.shows("Book 1", "/books/1");
            app.has_history(&paths, 1);
        }
    }

    fn a_guard_can_await_a_promise(mode) {
        let app = App::open(mode, "/");
        app.push("/guarded");
        for (answer, heading, path) in [(false, "Guarded", "/guarded"), (true, "Home", "/")] {
            app.eval("probe.log = []; void (probe.mayLeave = new Promise(it => window.answer = it))");
            app.go(-1);
            app.wait_for("probe.log.includes('guard')");
            assert_eq!(app.text("h1"), "Guarded");
            app.eval(&format!("answer({answer})"));
            app.shows(heading, path);
            app.has_history(&["/", "/guarded"], usize::from(!answer));
        }
    }

    fn closing_the_tab_asks_only_if_a_guard_refuses(mode) {
        let app = App::open(mode, "/guarded");
        app.type_into("#draft", "unsaved");
        app.eval("probe.mayLeave = false");
        app.call("Page.close", json!({}));
        app.wait("the dialog", || app.dialogs() == ["beforeunload"]);
        assert_eq!(app.eval("$('#draft').value"), "unsaved");

        app.eval("probe.mayLeave = true");
        app.visit(&app.site.url("/plain"));
        assert_eq!(app.dialogs().len(), 1);
    }

    fn an_external_redirect_does_not_ask_twice(mode) {
        let app = App::open(mode, "/guarded");
        app.type_into("#draft", "unsaved");
        app.eval("void (probe.mayLeave = Promise.resolve(true))");
        app.loading(|| drop(app.eval("void app.push('/away')")));
        assert_eq!(app.text("h1"), "Plain");
        assert!(app.dialogs().is_empty());
    }
}

#[test]
fn a_refusal_finds_its_way_back_after_the_browser_has_dropped_old_entries() {
    let app = App::open(Mode::Path, "/");
    app.eval("(async () => { for (let id = 0; id < 60; id++) await app.push('/books/' + id) })()");
    app.push("/guarded");
    app.wait("the last entry", || {
        app.history().0.last() == Some(&app.url("/guarded"))
    });
    let before = app.history();
    assert!(before.0.len() < 60);

    app.eval("probe.mayLeave = false");
    app.go(-7);
    app.wait_for("probe.log.includes('guard')");
    app.shows("Guarded", "/guarded");
    app.wait("the same history", || app.history() == before);
}

#[test]
fn a_refused_replacement_of_the_hash_is_undone() {
    let app = App::open(Mode::Hash, "/guarded");
    app.eval("probe.mayLeave = false; location.replace('#/books/1')");
    app.wait_for("probe.log.includes('guard')");
    app.shows("Guarded", "/guarded");
    app.has_history(&["/guarded"], 0);
}
