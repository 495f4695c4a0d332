//! Switching views, and what is kept in web storage.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

fn switch_to_grid(app: &App) {
    app.click("#show-grid b");
    app.wait_for_text("aside", "grid");
}

in_modes! {
    [path: Path, hash: Hash]

    fn views_switch_with_no_navigation(mode) {
        let app = App::open(mode, "/views");
        app.wait_for_value("app.view_state('grid')", "Some(Rendered)");
        app.type_into("#note", "kept");
        app.eval("probe.log = []");
        switch_to_grid(&app);
        assert_eq!(app.eval("app.view_state('list')"), "Some(Hidden)");
        app.click("#show-list");
        app.wait_for_text("aside", "list");
        assert_eq!(app.eval("[$('#note').value, probe.log]"), json!(["kept", []]));
        app.has_history(&["/views"], 0);

        app.click("#show-none");
        app.shows("Views", "/views?view=none");
    }

    fn views_and_state_are_restored_on_return_and_on_reload(mode) {
        for (storage, counts) in [("default", [1, 0]), ("local", [0, 1])] {
            let app = App::open_with(mode, "/views", &format!("probe.storage = '{storage}'"));
            switch_to_grid(&app);
            assert_eq!(app.eval("app.save('mine')"), true);
            assert_eq!(app.eval("[sessionStorage.length, localStorage.length]"), json!(counts));
            app.push("/views?other");
            let state = "[$('aside').textContent, app.saved()]";
            assert_eq!(app.eval(state), json!(["list", null]));
            app.push("/views");
            assert_eq!(app.eval(state), json!(["grid", "mine"]));
            app.reload();
            assert_eq!(app.eval(state), json!(["grid", "mine"]));
        }
    }
}

#[test]
fn memory_storage_writes_nothing_and_forgets_on_reload() {
    let app = App::open_with(Mode::Path, "/views", "probe.storage = 'memory'");
    switch_to_grid(&app);
    app.push("/");
    app.push("/views");
    assert_eq!(app.text("aside"), "grid");
    app.reload();
    assert_eq!(app.text("aside"), "list");
    assert_eq!(app.eval("sessionStorage.length + localStorage.length"), 0);
}

#[test]
fn corrupt_expired_and_newer_entries_read_as_absent() {
    for storage in ["session", "local"] {
        let script =
            format!("probe.storage = '{storage}'; sessionStorage['tower-nav-scroll'] = '[1, {{'");
        let app = App::open_with(Mode::Path, "/views", &script);
        for damage in [
            "it.slice(0, -3)",
            "'\\ud800{'",
            "it.replace('version=1', 'version=2')",
            "it.replace(/expires=\\d+/, 'expires=1')",
        ] {
            switch_to_grid(&app);
            app.push("/");
            app.eval(&format!(
                "{{ const key = 'tower-nav:/views', it = {storage}Storage[key]; {storage}Storage.setItem(key, {damage}) }}"
            ));
            app.push("/views");
            assert_eq!(app.text("aside"), "list", "{damage}");
        }
    }
}

#[test]
fn a_full_storage_breaks_nothing() {
    for storage in ["session", "local"] {
        let app = App::open_with(
            Mode::Path,
            "/views",
            &format!("probe.storage = '{storage}'"),
        );
        app.eval(&format!(
            "for (let size = 1 << 22, key = 0; size;)
                try {{ {storage}Storage.setItem(key++, 'x'.repeat(size)) }} catch {{ size >>= 1 }}"
        ));
        switch_to_grid(&app);
        assert_eq!(app.eval("app.save('mine')"), false);
        app.reload();
        assert_eq!(app.text("aside"), "list");
    }
}

#[test]
fn a_disabled_storage_falls_back_to_memory() {
    for storage in ["session", "local"] {
        let script = format!(
            "probe.storage = '{storage}';
            for (const name of ['sessionStorage', 'localStorage'])
                Object.defineProperty(window, name, {{ get() {{ throw new DOMException('', 'SecurityError') }} }})"
        );
        let app = App::open_with(Mode::Path, "/views", &script);
        switch_to_grid(&app);
        app.push("/");
        app.push("/views");
        assert_eq!(app.text("aside"), "grid");
        app.reload();
        assert_eq!(app.text("aside"), "list");
    }
}

#[test]
fn a_change_of_the_url_alone_carries_the_saved_view_and_not_an_unsaved_one() {
    let app = App::open(Mode::Path, "/views");
    app.click("#show-grid");
    app.wait_for_text("aside", "grid");
    app.eval("app.switch_unsaved('list'); app.push_url('/views?page=2')");
    assert_eq!(app.text("aside"), "list");
    app.push("/");
    app.go(-1);
    app.shows("Views", "/views?page=2");
    assert_eq!(app.text("aside"), "grid");
}

#[test]
fn a_value_with_its_own_expiry_goes_before_the_rest() {
    let app = App::open(Mode::Path, "/views");
    assert_eq!(app.eval("app.save_for('brief', 60)"), true);
    app.click("#show-grid");
    app.reload();
    assert_eq!(app.eval("app.saved()"), "brief");
    app.on_each_document("{ const now = Date.now; Date.now = () => now() + 60000 }");
    app.reload();
    assert_eq!(
        app.eval("[app.saved(), $('aside').textContent]"),
        json!([null, "grid"])
    );
}
