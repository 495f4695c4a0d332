//! The title, the meta tags, the links, the language and the body's class.

use serde_json::json;

use crate::fixture::{App, Mode, SHEET, in_browsers, in_modes};

const TAGS: &str = "[
    [...document.querySelectorAll('meta[name=description]')].map(it => it.content),
    [...document.querySelectorAll('meta[property=\"og:title\"]')].map(it => it.content),
    [...document.querySelectorAll('link[rel=canonical]')].map(it => it.getAttribute('href')),
]";

in_modes! {
    [path: Path, hash: Hash]

    fn the_head_follows_the_page_and_stale_tags_go(mode) {
        let app = App::open(mode, "/books/1");
        app.push("/books/2");
        assert_eq!(app.eval("document.title"), "Book 2");
        assert_eq!(app.eval(TAGS), json!([["About \"2\" </title>"], ["A book"], ["/books/2"]]));

        app.push("/untitled");
        let shell_title = if mode == Mode::Hash { "Shell" } else { "" };
        assert_eq!(app.eval("document.title"), shell_title);
        assert_eq!(app.eval(TAGS), json!([[], [], []]));
        assert_eq!(app.eval("!!$('link[rel=stylesheet]')"), true);
    }

    fn updating_meta_tags_can_be_turned_off(mode) {
        let app = App::open_with(mode, "/books/1", "probe.updatesMeta = false");
        let before = app.eval(TAGS);
        app.push("/books/2");
        assert_eq!(app.eval(TAGS), before);
        assert_eq!(app.eval("document.title"), "Book 2");
    }

    fn the_bodys_class_follows_the_page_beside_those_of_scripts(mode) {
        let app = App::open(mode, "/books/1");
        app.eval("document.body.classList.remove('shell'); document.body.classList.add('dark')");
        app.push("/books/2");
        assert_eq!(app.eval("document.body.className"), "book dark book-2");
        app.push("/");
        assert_eq!(app.eval("document.body.className"), "dark");
    }
}

const LINKS: &str = "[...document.head.querySelectorAll('link')].map(it => it.getAttribute('href')).sort().join(' ')";
const LANGUAGE: &str = "['lang', 'dir'].map(it => $('html').getAttribute(it))";

in_browsers! {
    fn the_old_page_stays_as_it_is_until_the_new_ones_stylesheet_has_loaded(browser) {
        let app = App::open_in(browser);
        app.eval("window.setTimeout = () => {}; window.lefts = [];
            new MutationObserver(() => lefts.push(getComputedStyle($('h1')).marginLeft))
                .observe(document.body, { childList: true });
            void app.push('/s/styled/a/held')");
        app.wait_for("$('link[href$=\"/a\"]')?.sheet");
        assert_eq!((app.text("h1"), app.eval(SHEET)), ("Home".into(), json!("")));
        app.release_files();
        app.shows("Styled", "/s/styled/a/held");
        assert_eq!(app.eval(&format!("[lefts, {SHEET}]")), json!([["77px"], "a"]));
    }
}

#[test]
fn a_stylesheet_is_loaded_once_while_pages_share_it_and_leaves_with_the_last() {
    let app = App::open_with(
        Mode::Path,
        "/s/styled/a/shared",
        "probe.updatesMeta = false",
    );
    app.push("/s/styled/b/shared");
    assert_eq!(app.eval(SHEET), "shared");
    assert_eq!(
        app.eval(LINKS),
        "/sheets/b /sheets/layout /sheets/shared /style.css b/shared"
    );
    app.push("/s");
    assert_eq!(app.eval(LINKS), "/sheets/layout /style.css");
    let sheets = [
        "/style.css",
        "/sheets/layout",
        "/sheets/a",
        "/sheets/shared",
        "/sheets/b",
    ];
    assert_eq!(
        app.requests("Stylesheet"),
        sheets.map(|it| app.site.url(it))
    );
    app.push("/");
    assert_eq!(app.eval(LINKS), "/style.css");
}

#[test]
fn stylesheets_take_the_new_pages_order_and_stay_when_the_app_stops() {
    let app = App::open(Mode::Hash, "/s/styled/a/b");
    assert_eq!(app.eval(SHEET), "b");
    app.push("/s/styled/b/a");
    app.eval("app.stop()");
    assert_eq!(app.eval(SHEET), "a");
    assert_eq!(
        app.eval(LINKS),
        "/sheets/a /sheets/b /sheets/layout /style.css b/a"
    );
}

#[test]
fn the_stylesheets_of_an_overtaken_page_never_apply() {
    let app = App::open(Mode::Path, "/s");
    app.eval("void app.push('/s/styled/a/held')");
    app.wait_for("$('link[href$=\"/a\"]')?.sheet");
    app.push("/s/slow");
    assert_eq!(
        app.eval(&format!("[{LINKS}, {SHEET}]")),
        json!(["/sheets/layout /style.css", "layout"])
    );
}

#[test]
fn the_language_follows_the_page_and_goes_back_to_the_shells() {
    let app = App::open_unstarted(Mode::Hash, "/s/styled/a");
    app.eval("$('html').lang = 'en'");
    app.start();
    assert_eq!(app.eval(LANGUAGE), json!(["ar", "rtl"]));
    app.push("/");
    assert_eq!(app.eval(LANGUAGE), json!(["en", null]));
    app.eval("$('html').lang = 'sv'");
    app.push("/s");
    assert_eq!(app.eval(LANGUAGE), json!(["sv", null]));

    let app = App::open(Mode::Path, "/s/styled/a");
    app.push("/");
    assert_eq!(app.eval(LANGUAGE), json!([null, null]));
}
