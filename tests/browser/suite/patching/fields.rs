//! A visitor's input stays with its own field, and their typing is never interrupted.

use serde_json::json;

use crate::fixture::{App, in_browsers};

fn open(browser: browser_tests::Browser, content: &str) -> App {
    let app = App::open_in(browser);
    app.show("/bare/1", ["", content, ""]);
    app
}

in_browsers! {
    fn input_stays_with_its_record_when_rows_shift(browser) {
        let state = "[[...document.querySelectorAll(':checked')].map(it => it.value),
            [...document.forms].filter(it => it.note.value).map(it => it.title)]";
        let forms = [
            ("action=/NAME>", true),
            ("method=post><input type=hidden name=book_id value=NAME>", true),
            ("action=?book=NAME>", false),
            ("><input type=hidden name=book value=NAME>", false),
        ];
        let app = App::open_in(browser);
        for (id, (form, is_telling)) in forms.into_iter().enumerate() {
            let row = format!("<input type=checkbox name=delete value=NAME></p><form title=NAME {form}<input name=note></form>");
            let rows = |names: &[&str]| {
                let numbered = names.iter().enumerate();
                String::from_iter(numbered.map(|(number, name)| format!("<div><p>{number}{}</div>", row.replace("NAME", name))))
            };
            app.show(&format!("/bare/{id}"), ["", &rows(&["emma", "kim"]), ""]);
            app.click("[name=delete][value=emma]");
            app.type_into("[title=kim] [name=note]", "for kim");
            app.refresh_to(&rows(&["dracula", "emma", "kim"]));
            assert_eq!(app.eval(state), json!([["emma"], ["kim"]]), "{form}");
            app.refresh_to(&rows(&["dracula", "ivanhoe", "walden"]));
            assert_eq!(app.eval(state)[0], json!([]), "{form}");
            assert!(!is_telling || app.eval(state)[1] == json!([]), "{form}");
        }
    }

    fn back_gives_a_draft_to_its_own_form_also_by_way_of_a_fragment(browser) {
        let forms = |ids: &[u8]| String::from_iter(ids.iter().map(|id| format!("<form action=/{id}><input name=t></form>")));
        let app = open(browser, &forms(&[1, 2]));
        app.type_into("[action='/1'] input", "for 1");
        app.push("#x");
        app.show("/bare/2", ["", "", ""]);
        app.eval(&format!("probe.markup.content = {}; app.go(-2)", json!(forms(&[3, 1, 2]))));
        assert_eq!(app.eval("[...document.forms].map(it => it.t.value)"), json!(["", "for 1", ""]));
    }

    fn back_gives_a_layouts_search_the_query_of_its_entry(browser) {
        let layout = |q: &str| json!(format!("<form action=/free/search><input name=q value='{q}'></form>{{content}}"));
        // The last is a search that code makes at the first letter.
        let ways = ["$('form').requestSubmit()", "app.push('/free/search?q=' + $('input').value)"];
        for send in ways {
            let app = App::open_in(browser);
            app.show("/free/1", [layout("").as_str().unwrap(), "", ""]);
            // The page spells the second in its own way.
            for (typed, query, shown) in [("a", "a", "a"), ("B", "aB", "ab")] {
                app.type_into("input", typed);
                app.eval(&format!("probe.markup.layout = {}; {send}", layout(shown)));
                app.wait_for_value("location.search", format!("?q={query}"));
            }
            for (delta, query) in [(-1, "a"), (-1, "")] {
                app.eval(&format!("probe.markup.layout = {}; app.go({delta})", layout(query)));
                assert_eq!(app.eval("$('input').value"), query, "{send}");
            }
        }
    }

    fn back_gives_a_search_that_was_never_sent_its_text(browser) {
        let app = App::open_in(browser);
        app.show("/free/1", ["<form><input name=q></form><a href=/free/2>Next</a>{content}", "", ""]);
        app.type_into("input", "half");
        app.click("a");
        app.wait_for_value("location.pathname", "/free/2");
        app.type_into("input", " more");
        app.eval("app.go(-1)");
        assert_eq!(app.eval("$('input').value"), "half");
    }

    fn a_field_stays_when_messages_appear_around_it(browser) {
        let app = open(browser, "<form><div><input name=e></div></form>");
        app.type_into("input", "typed");
        app.refresh_to("<form><div>Mend it</div><div><input name=e><b id=why>Bad</b></div><input type=hidden name=id value=1></form>");
        assert_eq!(app.eval("document.activeElement.value"), "typed");
    }

    fn a_choice_outlasts_regrouping_and_one_that_is_gone_follows_the_markup(browser) {
        let radio = "<input type=radio name=r value=a checked>";
        let app = open(browser, &format!("<form>{radio}<input type=radio name=r value=b><select name=s><option>a<option>c</select></form>"));
        app.click("[value=b]");
        app.eval("$('select').value = 'c'");
        app.refresh_to(&format!("<form>{radio}<select name=s><optgroup><option>a<option>c</select></form>"));
        assert_eq!(app.eval("[$('input').checked, $('select').value]"), json!([true, "c"]));
    }

    fn a_search_field_in_a_shadow_tree_stays_while_it_is_typed_in(browser) {
        let page = |n| format!("<div><template shadowrootmode=open><input></template></div><p>{n}</p>");
        let app = open(browser, &page(1));
        app.eval("$('div').shadowRoot.firstChild.focus()");
        app.type_on("ab");
        app.show("?q=ab", ["", &page(2), ""]);
        assert_eq!(app.eval("$('div').shadowRoot.activeElement.value"), "ab");
    }

    fn a_form_keeps_its_text_when_only_its_token_is_new(browser) {
        let form = |token| format!("<h1>{token}</h1><form action=?t={token}><input type=hidden name=token value={token}><input id=note></form>");
        let app = open(browser, &form(1));
        app.type_into("#note", "kept");
        app.refresh_to(&form(2));
        assert_eq!(app.eval("[$('form').token.value, $('#note').value]"), json!(["2", "kept"]));
    }

    fn a_group_of_radios_or_options_is_one_field(browser) {
        let group = |on| {
            let radios = ["a", "b", "c"].map(|it| format!("<input type=radio name=r value={it} {}>", if it == on { "checked" } else { "" }));
            let options = ["a", "b", "c"].map(|it| format!("<option {}>{it}", if it == on { "selected" } else { "" }));
            format!("<form>{}<select name=s>{}</select></form>", radios.concat(), options.concat())
        };
        let (app, state) = (open(browser, &group("b")), "[$('form').r.value, $('form').s.value]");
        app.refresh_to(&group("a"));
        assert_eq!(app.eval(state), json!(["a", "a"]));
        app.click("[value=c]");
        app.eval("$('select').value = 'c'");
        app.refresh_to(&group("b"));
        assert_eq!(app.eval(state), json!(["c", "c"]));
    }

    fn an_untouched_field_follows_however_it_spells_its_value(browser) {
        let fields = |n| format!(
            "<input type=datetime-local value=2026-01-01T1{n}:00:00><input type=color value=#FF000{n}>
            <input type=email value=' a{n}@b.example '><textarea>\n{n}\r\n</textarea>"
        );
        let app = open(browser, &fields(1));
        for n in [2, 3] {
            app.refresh_to(&fields(n));
            let expected = json!([format!("2026-01-01T1{n}:00"), format!("#ff000{n}"), format!("a{n}@b.example"), format!("{n}\n")]);
            assert_eq!(app.eval("[...document.querySelectorAll('input,textarea')].map(it => it.value)"), expected);
        }
    }

    fn a_search_keeps_its_field_after_a_refused_link(browser) {
        let app = App::open_in(browser);
        app.push("/guarded");
        app.eval("probe.mayLeave = false");
        app.click("#one");
        app.eval("probe.mayLeave = true");
        app.type_into("#draft", "em");
        assert_eq!(app.eval("app.replace('?q=em')"), "Shown");
        assert_eq!(app.eval("document.activeElement.value"), "em");
    }

    fn a_mounted_search_field_stays_while_it_is_typed_in(browser) {
        let search = |q| format!("<p>{q}</p><input name=q data-mount=widget title=field value='{q}'>");
        let app = open(browser, &search(""));
        app.click("input");
        for (key, q) in [("e", "e"), ("m", "em")] {
            app.type_on(key);
            app.eval(&format!("probe.markup.content = {}; app.replace('?q={q}')", json!(search(q))));
        }
        app.type_on("ma");
        assert_eq!(app.eval("[$('p').textContent, document.activeElement.value]"), json!(["em", "emma"]));
        assert_eq!(app.log("mount field"), json!(["mount field"]));
    }
}
