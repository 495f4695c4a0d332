//! Which clicks the app takes.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

/// Clicks the `<b>` in some markup, and tells whether the app took the click. Either way the
/// browser is kept from following the link.
fn takes(app: &App, markup: &str, init: &str) -> bool {
    let markup = json!(markup.replace("BASE", app.mode.base()));
    let taken = app.eval(&format!(
        "{{
            const holder = document.body.appendChild(document.createElement('div'));
            holder.setHTMLUnsafe({markup});
            const target = (holder.firstChild.shadowRoot ?? holder).querySelector('b, text');
            let taken;
            const last = it => {{ taken = it.defaultPrevented; it.preventDefault() }};
            // Only a listener that is added during the click comes after the app's.
            holder.onclick = () => addEventListener('click', last, {{ once: true }});
            target.dispatchEvent(new MouseEvent('click', {{ bubbles: true, cancelable: true, composed: true, {init} }}));
            holder.remove();
            taken
        }}"
    ));
    taken.as_bool().unwrap()
}

in_modes! {
    [path: Path, base: Base, hash: Hash]

    fn a_click_inside_a_link_navigates_without_loading_a_document(mode) {
        let app = App::open(mode, "/");
        app.click("#one b");
        app.shows("Book 1", "/books/1");
        app.click("#moved b");
        app.shows("Book 9", "/books/9");
        app.has_history(&["/", "/books/1", "/books/9"], 2);
        app.assert_one_document();
    }

    fn a_link_that_keeps_a_param_is_taken(mode) {
        let app = App::open(mode, "/manual/fi/1");
        app.click("#next-chapter");
        app.shows("Chapter 2", "/manual/fi/2");
        app.assert_one_document();
    }

    fn only_plain_clicks_on_links_to_routes_are_taken(mode) {
        let app = App::open(mode, "/");
        let plain = "<a href='BASE/books/1'><b></b></a>";
        for init in ["ctrlKey: true", "metaKey: true", "shiftKey: true", "altKey: true", "button: 1"] {
            assert!(!takes(&app, plain, init), "{init}");
        }
        for markup in [
            "<a href='BASE/books/1' target=_blank><b></b></a>",
            "<base target=_blank><a href='BASE/books/1'><b></b></a>",
            "<a href='BASE/books/1' download><b></b></a>",
            "<a href='BASE/books/1' rel='noopener external'><b></b></a>",
            "<a href='BASE/books/1' data-native><b></b></a>",
            "<p data-native><a href='BASE/books/1'><b></b></a></p>",
            "<p contenteditable><a href='BASE/books/1'><b></b></a></p>",
            "<a href='mailto:someone@example.invalid'><b></b></a>",
            "<a href='http://example.invalidBASE/books/1'><b></b></a>",
            "<a href='//example.invalidBASE/books/1'><b></b></a>",
            &format!("<a href='blob:{}'><b></b></a>", app.url("/books/1")),
            &format!("<a href='{}'><b></b></a>", app.site.url("0/books/1")),
            "<a href='BASE/no/such/route'><b></b></a>",
            "<a href='BASE/books/feed.xml'><b></b></a>",
            "<a><b></b></a>",
        ] {
            assert!(!takes(&app, markup, ""), "{markup}");
        }
        assert_eq!(app.log("fetch"), json!([]));

        for (id, markup) in [
            (1, plain),
            (2, "<a href='BASE/books/2' target=_SELF><b></b></a>"),
            (3, "<a href='3'><b></b></a>"),
            (4, &format!("<a href='{}'><b></b></a>", app.url("/books/4"))),
            (5, "<svg><a href='BASE/books/5'><text></text></a></svg>"),
            (6, "<svg><a xlink:href='BASE/books/6'><text></text></a></svg>"),
            (7, "<p><template shadowrootmode=open><a href='BASE/books/7'><b></b></a></template></p>"),
        ] {
            assert!(takes(&app, markup, ""), "{markup}");
            app.shows(&format!("Book {id}"), &format!("/books/{id}"));
        }
    }

    fn a_fragment_link_scrolls_and_runs_nothing(mode) {
        let app = App::open(mode, "/");
        app.push("/books/1");
        app.click("#to-end");
        app.shows("Book 1", "/books/1#end");
        app.wait_for("Math.abs($('#end').getBoundingClientRect().top) < 1");
        app.go(-1);
        app.wait_for_value("scrollY", 0);
        app.has_history(&["/", "/books/1", "/books/1#end"], 1);
        assert_eq!(app.log("fetch"), json!(["fetch book 1"]));
    }
}

in_modes! {
    [path: Path, hash: Hash]

    fn a_click_that_the_page_has_handled_is_left_alone(mode) {
        let app = App::open(mode, "/");
        app.eval("document.addEventListener('click', it => it.preventDefault(), { once: true })");
        app.click("#one");
        app.click("#two");
        app.shows("Book 2", "/books/2");
        assert_eq!(app.log("fetch"), json!(["fetch book 2"]));
    }

    fn hover_and_focus_preload_where_that_is_asked_for(mode) {
        let app = App::open(mode, "/");
        app.hover("#one");
        app.eval("$('header').toggleAttribute('data-preload')");
        app.hover("#two");
        app.wait_for("probe.log.includes('fetch book 2')");
        app.eval("$('#one').focus()");
        app.wait_for("probe.log.includes('fetch book 1')");
        app.shows("Home", "/");

        app.click("#two");
        app.shows("Book 2", "/books/2");
        assert_eq!(app.log("fetch"), json!(["fetch book 2", "fetch book 1"]));
    }

    fn an_overtaken_navigation_has_its_request_aborted(mode) {
        let app = App::open_with(mode, "/", "probe.held = ['book 1']");
        app.click("#one");
        app.wait_for("probe.waiting['book 1']");
        assert_eq!(app.eval("probe.signals['book 1'].aborted"), false);
        app.shows("Home", "/");

        app.click("#two");
        app.shows("Book 2", "/books/2");
        assert_eq!(app.eval("probe.signals['book 1'].aborted"), true);
        app.eval("probe.release('book 1')");
        app.shows("Book 2", "/books/2");
        app.has_history(&["/", "/books/2"], 1);
    }
}

#[test]
fn fragment_links_and_paths_outside_the_base_stay_the_browsers() {
    let app = App::open(Mode::Base, "/books/1");
    for href in [
        "#end",
        "#",
        "/app/books/1#end",
        "/books/1",
        "/apple/books/1",
    ] {
        assert!(
            !takes(&app, &format!("<a href='{href}'><b></b></a>"), ""),
            "{href}"
        );
    }
    assert!(takes(&app, "<a href='/app/books/2#end'><b></b></a>", ""));
}

#[test]
fn in_hash_mode_links_hold_the_url_that_they_lead_to() {
    let app = App::open(Mode::Hash, "/");
    assert_eq!(app.eval("$('#one').href"), app.url("/books/1"));
    app.show("/bare/1", ["", "<a href='/plain'>Plain</a>", ""]);
    app.loading(|| app.click("a"));
    assert_eq!(app.text("h1"), "Plain");
}
