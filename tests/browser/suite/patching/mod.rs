//! What stays of one page in the next.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

mod fields;
mod neighbours;
mod random;

/// Whether the document is what the parser makes of the probe's markup, marks and focus aside.
const IS_AS_PARSED: &str = "{
    const { layout, content, slot } = probe.markup;
    const tidy = body => {
        body.querySelector('#tower-nav-announcer')?.remove();
        body.querySelectorAll('[tabindex]').forEach(it => it.removeAttribute('tabindex'));
        const comments = document.createNodeIterator(body, NodeFilter.SHOW_COMMENT);
        for (let it; it = comments.nextNode();) it.remove();
        body.normalize();
        return body;
    };
    const parsed = document.createElement('body'), live = document.createElement('body');
    parsed.innerHTML = layout.replace('{content}', content).replace('{slot}', slot);
    live.append(...document.body.cloneNode(true).childNodes);
    tidy(parsed).isEqualNode(tidy(live)) || live.innerHTML
}";

in_modes! {
    [path: Path, hash: Hash]

    fn a_layout_and_an_unchanged_slot_keep_their_nodes_but_the_content_does_not(mode) {
        let app = App::open(mode, "/books/1");
        app.type_into("#note", "about book 1");
        app.type_into("aside input", "beside");
        app.type_into("#search", "half a thou");
        app.push("/books/2");
        let state = "[$('#note').value, $('aside input').value, document.activeElement.value, $('[aria-current]').id]";
        assert_eq!(app.eval(state), json!(["", "beside", "half a thou", "two"]));
    }

    fn a_changed_layout_is_patched_around_its_regions(mode) {
        let app = App::open(mode, "/");
        let slot = "<div class=box id=list><p class=tall></p></div>";
        let first = "<div><input></div><div><div>{slot}</div>{content}</div>";
        app.show("/free/1", [first, "<p>1</p>", slot]);
        app.type_into("input", "typed");
        app.eval("$('#list').scrollTop = 40; $('#list').isOld = true");

        let second = "<div>Sale</div><div class=lit><input></div><div><div>{slot}</div><hr>{content}</div>";
        app.show("/free/2", [second, "<p>2</p>", slot]);
        assert_eq!(app.eval(IS_AS_PARSED), true);
        let state = "[document.activeElement.value, $('#list').scrollTop]";
        assert_eq!(app.eval(state), json!(["typed", 40]));

        app.show("/free/3", ["{content}<nav>{slot}</nav>", "<p>3</p>", slot]);
        assert_eq!(app.eval(IS_AS_PARSED), true);
        assert_eq!(app.eval("$('nav #list').isOld"), true);
    }

    fn mount_hooks_run_as_elements_come_and_go(mode) {
        let app = App::open(mode, "/books/1");
        app.eval("probe.log = []");
        app.push("/books/2");
        assert_eq!(app.eval("app.refresh()"), "Shown");
        app.push("/free/1");
        let expected = ["unmount book 1", "mount book 2", "unmount book 2", "unmount header"];
        assert_eq!(app.eval("probe.log.filter(it => it.includes('mount'))"), json!(expected));
    }
}

#[test]
fn text_typed_on_one_page_never_shows_up_on_another() {
    let app = App::open(Mode::Path, "/");
    let layout = "{content}{slot}<hr>";
    for path in ["/free", "/bare"] {
        app.show(&format!("{path}/1"), [layout, "<input id=title>", ""]);
        app.type_into("#title", "for the first");
        app.show(&format!("{path}/2"), [layout, "<input id=title>", ""]);
        assert_eq!(app.eval("$('#title').value"), "");
    }
    app.show("/free/1", [layout, "", "One <input id=title>"]);
    app.type_into("#title", "for the first");
    app.show("/free/2", [layout, "", "Two <input id=title>"]);
    assert_eq!(app.eval("$('#title').value"), "");
}

#[test]
fn what_scripts_and_visitors_did_to_a_layout_outlasts_a_patch() {
    let app = App::open(Mode::Path, "/");
    let layout = |n| {
        format!("<details title={n}><summary>{n}</summary></details><p class=a></p>{{content}}")
    };
    app.show("/free/1", [&layout(1), "", ""]);
    app.click("summary");
    app.eval("$('p').classList.add('b'); $('p').append('added'); $('p').before(document.createElement('ins'))");
    app.show("/free/2", [&layout(2), "", ""]);
    let state = "[$('details').open, $('details').title, $('summary').innerText, $('ins + .a.b').innerText]";
    assert_eq!(app.eval(state), json!([true, "2", "2", "added"]));
}

#[test]
fn fields_follow_their_markup_unless_they_hold_unsent_work() {
    let app = App::open(Mode::Path, "/");
    let layout = |text: &str, on: &str| {
        format!(
            "<input id=a value={text}><textarea>{text}</textarea><input id=c type=checkbox {on}>
            <select><option>x<option {}>y</select>{{content}}",
            if on.is_empty() { "" } else { "selected" }
        )
    };
    let state = "[$('#a').value, $('textarea').value, $('#c').checked, $('select').value]";
    app.show("/free/1", [&layout("a", ""), "", ""]);
    app.type_into("#a", "b");
    app.type_into("textarea", "b");
    app.click("#c");
    app.eval("$('select').value = 'y'");

    app.show("/free/2", [&layout("other", ""), "", ""]);
    assert_eq!(app.eval(state), json!(["ab", "ab", true, "y"]));
    app.show("/free/3", [&layout("ab", "checked"), "", ""]);
    app.show("/free/4", [&layout("next", ""), "", ""]);
    assert_eq!(app.eval(state), json!(["next", "next", false, "x"]));
}

#[test]
fn tables_svg_and_forms_come_out_as_the_parser_makes_them() {
    let app = App::open(Mode::Path, "/");
    let table = "<table>{slot}<tr><td><input id=sum></table>{content}";
    let pages = [
        [table, "<p>a<p>b", "<tr><td>1<tr><td>2"],
        [table, "<p>a<p>b", "<tr><td>3"],
        [table, "", ""],
        [
            "<table><tbody>{content}</table><select>{slot}</select>",
            "<tr><td>1",
            "<option>a<option>b",
        ],
        [
            "<svg viewBox='0 0 1 1'><use xlink:href='#a'/>{content}</svg>",
            "<circle r=1 />",
            "",
        ],
        [
            "<svg viewBox='0 0 2 2'><use xlink:href='#b'/>{content}</svg>",
            "<foreignObject><p>x</p></foreignObject>",
            "",
        ],
        [
            "<svg><use/></svg><p @click=a>{content}</p>",
            "<div>closes the paragraph</div>",
            "",
        ],
        [
            "<svg><use xlink:href='#c'/></svg><p @click=b>{content}</p>",
            "<b><i>crossed</b></i>",
            "",
        ],
        [
            "<div id=a><div id=b>{content}</div></div>",
            "<form><input name=id><input name=action></form>",
            "",
        ],
        [
            "<div id=b><div id=a>{content}</div></div>",
            "<form><input name=remove><input name=parentNode></form>",
            "",
        ],
        [
            "<div id=b><div id=a>{content}</div></div>",
            "<form><input name=firstChild><input name=nextSibling><input name=nodeName></form>.",
            "",
        ],
        [
            "<template><p>1</p></template>{content}",
            "<!--]--><math><mi>x</mi></math>",
            "",
        ],
        ["<template><p>2</p></template>{content}", "", ""],
    ];
    for (id, page) in pages.into_iter().enumerate() {
        app.show(&format!("/free/{id}"), page);
        assert_eq!(app.eval(IS_AS_PARSED), true, "{page:?}");
        match id {
            0 => app.type_into("#sum", "kept"),
            1 => assert_eq!(app.eval("$('#sum').value"), "kept"),
            _ => {}
        }
    }
    assert_eq!(app.eval("$('template').innerHTML"), "<p>2</p>");
}

#[test]
fn scripts_in_a_view_do_not_run_and_noscript_stays_inert() {
    let app = App::open(Mode::Path, "/");
    let content =
        "<noscript><img src=/pixel></noscript><script src=/script></script><img src=/last>";
    app.show("/bare/1", ["", content, ""]);
    app.wait_for("$('body > img').complete");
    assert_eq!(app.requests("Image"), [app.site.url("/last")]);
    assert!(!app.requests("Script").contains(&app.site.url("/script")));
}

#[test]
fn a_page_of_another_type_is_never_read_as_markup() {
    let app = App::open(Mode::Path, "/");
    app.push("/text");
    assert_eq!(
        app.eval("[$('h1'), $('pre').textContent]"),
        json!([null, "<h1>Text</h1>"])
    );
}

#[test]
fn a_link_to_another_query_takes_no_typed_text_along() {
    let app = App::open(Mode::Path, "/");
    let form = |id| format!("<h1>{id}</h1><input><a href='?id=2'>Next</a>");
    app.show("/bare/edit?id=1", ["", &form(1), ""]);
    app.type_into("input", "for the first");
    // Like a tap on some phones, this click does not move the focus.
    app.eval(&format!(
        "probe.markup.content = {}; $('a').click()",
        json!(form(2))
    ));
    app.shows("2", "/bare/edit?id=2");
    assert_eq!(app.eval("$('input').value"), "");
}
