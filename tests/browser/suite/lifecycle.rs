//! Starting, stopping and running for long.

use browser_tests::{Browser, Site, Tab, app_files};
use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

/// The listeners on the window, the document and every element, as the browser counts them.
fn listeners(app: &App) -> u64 {
    let count = "[window, document, ...document.querySelectorAll('*')]
        .flatMap(it => Object.values(getEventListeners(it)).flat()).length";
    let params = json!({ "expression": count, "includeCommandLineAPI": true });
    app.call("Runtime.evaluate", params)["result"]["value"]
        .as_u64()
        .unwrap()
}

in_modes! {
    [path: Path, hash: Hash]

    fn stopping_removes_every_listener_and_unmounts(mode) {
        let app = App::open_unstarted(mode, "/books/1");
        for stop in ["stop", "stop_navigator"] {
            assert_eq!(listeners(&app), 0);
            app.start();
            assert!(listeners(&app) > 0);
            app.eval("probe.held = ['book 2']; void app.push('/books/2')");
            app.eval(&format!("probe.log = []; app.{stop}()"));

            let log = json!(["end Cancelled", "unmount book 1", "unmount header"]);
            app.wait_for_value("probe.log", log);
            assert_eq!(listeners(&app), 0);
            let left = "[probe.signals['book 2'].aborted, history.scrollRestoration, $('[data-ready], [aria-live]')]";
            assert_eq!(app.eval(left), json!([true, "auto", null]));
            app.shows("Book 1", "/books/1");
        }
    }
}

#[test]
fn an_app_outlives_its_handle_and_is_the_only_one() {
    let app = App::open(Mode::Path, "/");
    app.eval("app.free()");
    let refusal = app.eval("try { start() } catch (error) { error.message }");
    assert_eq!(
        refusal,
        "another app is running in this page; stop that one first"
    );
    app.click("#one");
    app.shows("Book 1", "/books/1");
    app.assert_one_document();
}

#[test]
fn five_thousand_navigations_leave_memory_and_listeners_flat() {
    let app = App::open(Mode::Path, "/");
    // Each round has five: an overtaken one, a redirect, a deferred slot, views, and a book.
    let navigate = |from: u32, to: u32| {
        for batch in (from..to).step_by(10) {
            app.eval(&format!(
                "(async () => {{
                    for (let round = {batch}; round < {batch} + 10; round++) {{
                        app.push('/books/0');
                        for (const path of ['/moved', '/deferred', '/views', '/books/' + round]) await app.push(path);
                    }}
                    probe.log = [];
                    probe.signals = {{}};
                }})()"
            ));
        }
        app.call("HeapProfiler.collectGarbage", json!({}));
        let sizes = app.eval(
            "[app.allocated(), memory.buffer.byteLength, document.querySelectorAll('*').length]",
        );
        (sizes, listeners(&app))
    };
    // The ids have one length, so that the pages do.
    // The allocator can take one more page in the first hundred rounds, with no more bytes in use.
    let warm = navigate(1000, 1150);
    assert_eq!(navigate(1150, 2150), warm);
    app.shows("Book 2149", "/books/2149");

    // Nor are the nodes of past pages held on to.
    let nodes = app.call("Memory.getDOMCounters", json!({}))["nodes"].clone();
    assert!(nodes.as_u64().unwrap() < 2000, "{nodes} nodes are alive");
}

#[test]
fn the_hello_example_runs_from_a_static_folder() {
    let (site, tab) = (
        Site::serve(|| app_files("hello")),
        Tab::new(Browser::Chromium),
    );
    tab.visit(&site.url("/web/index.html"));
    tab.click("a");
    tab.wait_for_text("h1", "Hello, world!");
    tab.reload();
    tab.wait_for_text("h1", "Hello, world!");
    tab.go(-1);
    tab.wait_for_text("h1", "Home");
}

#[test]
fn the_layout_example_runs_its_filters_and_its_layout() {
    let (site, tab) = (
        Site::serve(|| app_files("layout")),
        Tab::new(Browser::Chromium),
    );
    tab.visit(&site.url("/web/index.html"));
    tab.wait_for_text("main h1", "Emma");
    tab.click("nav a:last-child");
    tab.wait_for_text("main h1", "Persuasion");
    tab.wait_for_text("title", "Persuasion | Ada's books");
}
