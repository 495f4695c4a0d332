//! The document is not the app's alone, and what has not changed is not touched.

use serde_json::json;

use crate::fixture::{App, Mode, in_browsers};

in_browsers! {
    fn translated_text_gives_way_to_new_text(browser) {
        let app = App::open_in(browser);
        let page = |total| format!("<h1>Basket</h1><p>Total: {total} <b>now</b></p>");
        let translate = "for (const text of [$('h1').firstChild, $('p').firstChild]) {
            const font = document.createElement('font');
            font.append(text.textContent.toUpperCase());
            text.replaceWith(font);
        }";
        app.show("/bare/1", ["", &page(5), ""]);
        for total in [6, 7] {
            app.eval(translate);
            app.refresh_to(&page(total));
            let expected = json!(["BASKET", format!("Total: {total} now")]);
            assert_eq!(app.eval("[$('h1').innerText, $('p').innerText]"), expected);
        }
    }

    fn markup_that_a_script_has_rewritten_or_split_gives_way_too(browser) {
        let app = App::open_in(browser);
        let page = |n| format!("<p>You have <b>{n}</b> items</p><div><b>{n}</b></div><h1>Total price {n} EUR</h1>");
        app.show("/bare/1", ["", &page(10), ""]);
        app.eval("{
            $('p').innerHTML += ''; $('div').innerHTML += '';
            const range = new Range(), text = $('h1').firstChild;
            range.setStart(text, 6); range.setEnd(text, 11);
            range.surroundContents(document.createElement('mark'));
        }");
        app.refresh_to(&page(20));
        let expected = json!(["You have 20 items", "20", "Total price 20 EUR"]);
        assert_eq!(app.eval("['p', 'div', 'h1'].map(it => $(it).textContent)"), expected);
    }

    fn a_dialog_that_a_script_has_moved_leaves_with_its_page(browser) {
        let app = App::open_in(browser);
        let page = |n| format!("<section class='shut n{n}'><p id=modal></p></section>");
        app.show("/bare/1", ["", &page(1), ""]);
        app.eval("document.body.append($('#modal')); $('section').classList.remove('shut')");
        app.refresh_to(&page(2));
        assert_eq!(app.eval("[!!$('body > #modal'), $('section').className]"), json!([true, "n2"]));
        app.show("/bare/2", ["", "<h1>Next</h1>", ""]);
        assert_eq!(app.eval("!!$('#modal')"), false);
    }

    fn a_search_closes_the_dialog_that_it_is_in(browser) {
        let app = App::open_in(browser);
        app.show("/free/1", ["<dialog><form><input name=q></form></dialog>{content}", "", ""]);
        app.eval("$('dialog').showModal()");
        app.type_on("a");
        app.press_enter();
        app.wait_for_value("[location.search, $('dialog').open]", json!(["?q=a", false]));
    }

    fn a_fragment_link_stays_in_the_page_after_a_script_has_changed_the_path(browser) {
        let app = App::open_in(browser);
        app.push("/books/1");
        app.type_into("#note", "kept");
        app.eval("history.replaceState(null, '', '/books/1/slug')");
        app.click("#to-end");
        app.shows("Book 1", "/books/1/slug#end");
        assert_eq!(app.eval("[$('#note').value, !!$('#tower-nav-failure')]"), json!(["kept", false]));
    }

    fn a_scripts_wrapper_and_class_outlast_a_refresh(browser) {
        let app = App::open_in(browser);
        app.show("/bare/1", ["", "<table class='a b'><tr><td>1</table>", ""]);
        app.eval("{
            const wrapper = document.createElement('section');
            $('table').before(wrapper);
            wrapper.append($('table'));
            $('table').classList.add('sorted');
        }");
        app.refresh_to("<table class='b c'><tr><td>2</table><p>After</p>");
        let state = "[$('section > table').className, $('td').innerText, $('section + p').innerText]";
        assert_eq!(app.eval(state), json!(["b c sorted", "2", "After"]));
    }

    fn a_custom_element_keeps_the_children_that_it_made_before_the_start(browser) {
        let pages = json!({ "/free/a": { "layout": "{content}", "content": "<star-rating></star-rating>" } });
        let app = App::prepare(browser, Mode::Path, pages, "probe.starts = false");
        app.visit(&app.url("/free/a"));
        app.wait_for("window.start");
        app.eval("$('star-rating').append('★')");
        app.start();
        assert_eq!(app.text("star-rating"), "★");
        app.eval("probe.pages['/free/a'].content = '<star-rating of=5></star-rating>'; app.refresh()");
        assert_eq!(app.text("star-rating[of]"), "★");
    }

    fn the_fewest_nodes_move(browser) {
        let app = App::open_in(browser);
        for attribute in ["id", "title"] {
            let list = |items: &str| String::from_iter(items.chars().map(|it| format!("<p {attribute}={it}>{it}</p>\n")));
            app.show(&format!("/bare/{attribute}"), ["", &list("abcde"), ""]);
            app.eval("window.moved = ''; window.observer?.disconnect();
                window.observer = new MutationObserver(all => all.forEach(it => it.addedNodes.forEach(it => moved += it.textContent.trim())));
                observer.observe(document.body, { childList: true })");
            app.refresh_to(&list("eabcd"));
            app.refresh_to(&list("abcde"));
            assert_eq!(app.eval("moved"), "ee");
        }
    }

    fn a_changed_source_is_what_plays(browser) {
        let app = App::open_in(browser);
        let player = |name| format!("<audio preload=auto><source src=/plain?{name}></audio>");
        app.show("/bare/1", ["", &player("old"), ""]);
        app.wait_for("$('audio').currentSrc.endsWith('old')");
        app.refresh_to(&player("new"));
        app.wait_for("$('audio').currentSrc.endsWith('new')");
    }

    fn a_sidebar_keeps_its_place(browser) {
        let app = App::open_in(browser);
        let layout = "<nav class=pane><p class=tall></nav><main class=pane>{content}</main>";
        app.show("/free/1", [layout, "<p class=tall>1", ""]);
        app.eval("$('nav').scrollTop = $('main').scrollTop = 500");
        app.show("/free/2", [layout, "<p class=tall>2", ""]);
        assert_eq!(app.eval("[$('nav').scrollTop, $('main').scrollTop]"), json!([500, 0]));
    }

    fn a_stylesheet_that_two_pages_share_applies_from_the_moment_each_is_shown(browser) {
        let app = App::open_in(browser);
        app.release_files();
        app.eval("window.lefts = []; new MutationObserver(() => lefts.push($('h1').offsetLeft > 77))
            .observe(document.body, { childList: true })");
        for page in [1, 2] {
            app.show(&format!("/bare/{page}"), ["", "<link rel=stylesheet href=/held.css><h1>Styled</h1>", ""]);
        }
        assert_eq!(app.eval("lefts"), json!([true, true]));
    }

    fn a_stylesheet_that_fails_or_never_comes_does_not_keep_the_page_away(browser) {
        let app = App::open_in(browser);
        app.eval("window.later = setTimeout; window.setTimeout = () => {}");
        app.show("/bare/1", ["", "<link rel=stylesheet href=/missing.css><h1>Missing</h1>", ""]);
        app.eval("window.setTimeout = it => later(it)");
        app.show("/bare/2", ["", "<link rel=stylesheet href=/held.css><h1>Slow</h1>", ""]);
        app.shows("Slow", "/bare/2");
    }
}
