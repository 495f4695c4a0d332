//! The title, the meta tags and the body's class.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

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
