//! A scope's hooks, lazy scopes, and slots that no layout places.

use serde_json::json;

use crate::fixture::{App, Mode, SHEET};

#[test]
fn the_layout_shows_what_a_start_hook_sets_while_the_page_and_its_text_stay() {
    let app = App::open(Mode::Path, "/s");
    app.type_into("#kept", "one");
    app.type_into("#note", "two");
    let state = "[$('#status').textContent, $('h1').textContent, $('#kept').value, $('#note')?.value, document.activeElement.id]";

    app.eval("probe.held = ['slow']; void app.push('/s/cancelled')");
    app.wait_for_value(state, json!(["Loading", "Start", "one", "two", "note"]));
    app.eval("probe.release('slow')");
    app.wait_for_value(state, json!(["", "Start", "one", "two", "note"]));

    app.push("/s/slow");
    assert_eq!(app.eval(state), json!(["", "Slow", "one", null, ""]));
}

#[test]
fn a_lazy_scope_is_tried_again_and_loaded_once_and_then_works_like_any_other() {
    let app = App::open(Mode::Path, "/s");
    assert_eq!(
        app.eval("probe.failing = ['scope']; app.push('/s/lazy/1')"),
        "Failed"
    );
    app.expect_error("the request for scope failed");

    app.eval(
        "probe.failing = []; probe.held = ['scope'];
        $('h1').innerHTML = '<a href=/s/lazy/1 data-preload>Lazy</a>'",
    );
    app.hover("h1 a");
    app.wait_for("probe.waiting.scope");
    app.click("h1 a");
    app.wait_for("$('html[data-pending]')");
    app.eval("probe.release('scope')");
    app.shows("Prepared 1", "/s/lazy/1");
    app.push("/s/lazy/2");
    app.shows("Prepared 2", "/s/lazy/2");
    assert_eq!(app.eval("probe.mayLeave = false; app.push('/')"), "Blocked");
    assert_eq!(
        app.log("fetch"),
        json!(["fetch scope", "fetch scope", "fetch state"])
    );
    app.assert_one_document();
}

#[test]
fn a_served_page_of_a_lazy_scope_is_taken_over() {
    let app = App::open(Mode::Base, "/s/lazy/3");
    app.shows("Prepared 3", "/s/lazy/3");
    assert_eq!(app.log("end"), json!(["end Shown"]));
}

#[test]
fn a_deferred_slot_arrives_where_the_routes_show_has_placed_it() {
    let app = App::open(Mode::Path, "/s/own");
    assert_eq!(app.text("#own"), "Arrived");
    app.push("/s");
    app.eval("probe.held = ['late']");
    app.push("/s/own");
    assert_eq!(app.text("#own"), "Wait");
    app.type_into("#note", "typed");
    app.eval("probe.release('late')");
    let state = format!("[$('#own').textContent, $('#note').value, {SHEET}]");
    app.wait_for_value(&state, json!(["Arrived", "typed", "late"]));
}

#[test]
fn a_slot_that_nothing_places_is_warned_of_once() {
    let app = App::open_with(
        Mode::Path,
        "/s",
        "console.warn = it => probe.note('warn ' + it)",
    );
    for path in ["/s/misspelt", "/s/own", "/s/misspelt"] {
        app.push(path);
    }
    let warnings = app.log("warn");
    assert_eq!(warnings.as_array().unwrap().len(), 1);
    assert!(
        warnings
            .to_string()
            .contains("`asdie` of the route `/s/misspelt`"),
        "{warnings}"
    );
}
