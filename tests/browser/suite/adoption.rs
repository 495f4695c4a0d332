//! Taking over a page that the server sent.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

/// Collects each change to the document in `changes`, apart from the app's own fixtures.
const WATCH: &str = "
    window.changes = [];
    new MutationObserver(all => changes.push(...all
        .filter(it => it.attributeName != 'data-ready')
        .filter(it => ![...it.addedNodes, ...it.removedNodes].some(node => node.id?.startsWith('tower-nav')))
        .map(it => `${it.type} ${it.target.nodeName} ${it.attributeName}`)
    )).observe(document, { subtree: true, childList: true, attributes: true, characterData: true })";

in_modes! {
    [path: Path, base: Base]

    fn the_served_page_is_adopted_with_no_change_and_no_fetch(mode) {
        let app = App::open_unstarted(mode, "/books/1");
        app.type_into("#note", "early");
        app.eval("scrollTo(0, 800); document.body.prepend(document.createElement('ins'))");
        app.eval(WATCH);
        app.start();

        assert_eq!(app.eval("changes"), json!([]));
        let state = app.eval("[scrollY, document.activeElement.id, $('#note').value]");
        assert_eq!(state, json!([800, "note", "early"]));
        assert_eq!(app.log(""), json!(["mount header", "mount book 1", "end Shown"]));

        assert_eq!(app.eval("app.refresh()"), "Shown");
        assert_eq!(app.text("#source"), "from the browser");
    }
}

#[test]
fn a_corrupt_or_newer_hand_off_is_ignored_and_the_data_fetched() {
    for damage in [
        "it.slice(0, -9)",
        "''",
        r#"it.replace('"version":1', '"version":2')"#,
        r#"it.replace('"from the server"', '[7]')"#,
        "it.replace('/books/1', '/books/2')",
    ] {
        let app = App::open_unstarted(Mode::Path, "/books/1");
        app.eval(&format!(
            "{{ const script = $('#tower-nav-hand-off'), it = script.text; script.text = {damage} }}"
        ));
        app.type_into("#note", "early");
        app.start();
        assert_eq!(app.text("#source"), "from the browser", "{damage}");
        assert_eq!(app.eval("$('#note').value"), "early");
    }
}

#[test]
fn details_that_the_visitor_opened_early_stay_open() {
    let app = App::open_unstarted(Mode::Path, "/guarded");
    app.click("summary");
    app.start();
    assert_eq!(app.eval("$('details').open"), true);
}

#[test]
fn a_served_slot_is_not_pushed_out_by_its_placeholder() {
    let app = App::open_unstarted(Mode::Path, "/deferred");
    app.eval(WATCH);
    app.eval("probe.held = ['late']; void start()");
    app.wait_for("probe.waiting.late");
    app.eval("probe.release('late')");
    app.wait_until_ready();
    assert_eq!(app.eval("changes"), json!([]));
}

#[test]
fn a_served_page_with_no_marks_is_adopted_too() {
    let app = App::open_unstarted(Mode::Path, "/bare/1");
    app.eval("probe.markup.content = '<h1>content</h1>'");
    app.eval(WATCH);
    app.start();
    assert_eq!(app.eval("changes"), json!([]));
    app.push("/");
    assert_eq!(app.eval("document.querySelectorAll('h1').length"), 1);
}

#[test]
fn a_click_during_the_first_navigation_leaves_nothing_of_the_served_page() {
    let app = App::open_unstarted(Mode::Path, "/books/1");
    app.eval("$('#tower-nav-hand-off').remove(); probe.held = ['book 1']; void start()");
    app.wait_for("probe.waiting['book 1']");
    assert_eq!(
        app.eval("document.documentElement.hasAttribute('data-ready')"),
        false
    );
    app.click("#home");
    app.shows("Home", "/");
    app.wait_until_ready();
    let left = app.eval("[document.body.className, $('#note'), $('[name=description]')]");
    assert_eq!(left, json!(["", null, null]));
}

#[test]
fn a_root_element_confines_the_app() {
    let app = App::open_with(Mode::Hash, "/books/1", "probe.root = '#root'");
    app.click("#two");
    app.wait_for_text("#root h1", "Book 2");
    assert_eq!(app.text("#outside"), "Loading");
}

#[test]
fn the_first_page_replaces_what_a_static_shell_had() {
    let app = App::open(Mode::Hash, "/");
    assert_eq!(app.eval("[$('#outside'), $('#root')]"), json!([null, null]));
}

#[test]
fn both_sides_read_a_pattern_with_names_beyond_ascii_alike() {
    let app = App::open(Mode::Path, "/a%C3%B1os/1990%E2%80%937");
    app.shows("año=1990;nº²=7;", "/a%C3%B1os/1990%E2%80%937");
    app.push("/años/2001–8");
    app.shows("año=2001;nº²=8;", "/a%C3%B1os/2001%E2%80%938");
}
