//! Which forms the app takes, and what it makes of them.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

in_modes! {
    [path: Path, base: Base, hash: Hash]

    fn a_get_form_navigates_in_the_app(mode) {
        let app = App::open(mode, "/");
        app.type_into("#search", "a&b <é>");
        app.press_enter();
        app.shows("Search", "/search?q=a%26b+%3C%C3%A9%3E");
        assert_eq!(app.text("#echo"), "a&b <é>");
        assert_eq!(app.eval("document.activeElement.tagName"), "H1");

        app.eval("$('#refine').value = 'no action'; $('#refine').form.requestSubmit()");
        app.shows("Search", "/search?q=no+action");
        app.assert_one_document();
    }
}

in_modes! {
    [path: Path, hash: Hash]

    fn other_forms_stay_the_browsers(mode) {
        let app = App::open(mode, "/");
        app.eval("addEventListener('submit', it => { window.taken = it.defaultPrevented; it.preventDefault() })");
        for (form, button) in [
            ("action=/search method=POST", ""),
            ("action=/search method=dialog", ""),
            ("action=/search target=_blank", ""),
            ("action=/search data-native", ""),
            ("action=/plain", ""),
            ("action=/search", "formmethod=post"),
            ("action=/search", "formaction=/plain"),
            ("action=/search", "formtarget=_blank"),
            ("action=/search", "data-native"),
        ] {
            app.show("/bare/1", ["", &format!("<form {form}><button {button}>Go</button></form>"), ""]);
            let taken = app.eval("window.taken = null; $('button').click(); taken");
            assert_eq!(taken, false, "{form} {button}");
        }
    }
}

#[test]
fn the_query_is_the_one_that_the_browser_would_send() {
    let form = |attribute| {
        format!(
            "<form action='/books/1?dropped' method=post {attribute}>
            <input name=action value='~*é +'><input name=method disabled><input type=file name=file>
            <input type=checkbox name=on checked><input type=checkbox name=off>
            <select name=pick multiple><option selected>a<option>b<option selected>c</select>
            <textarea name=lines>one\ntwo</textarea><button name=by value=other>Other</button>
            <button id=go name=by value=go formmethod=get formaction='/search?dropped#kept'>Go</button>
            </form>"
        )
    };
    let app = App::open(Mode::Path, "/");
    app.show("/bare/1", ["", &form(""), ""]);
    app.click("#go");
    app.wait_for_text("h1", "Search");
    app.assert_one_document();
    let ours = app.eval("location.href");

    app.show("/bare/2", ["", &form("data-native"), ""]);
    app.loading(|| app.click("#go"));
    assert_eq!(
        app.eval("[location.href, location.hash]"),
        json!([ours, "#kept"])
    );
}

#[test]
fn links_and_forms_work_without_javascript() {
    let app = App::open(Mode::Base, "/");
    app.disable_scripts();
    app.visit(&app.url("/books/1"));
    app.type_into("#search", "emma");
    app.loading(|| app.press_enter());
    assert_eq!(app.text("#echo"), "emma");
    assert_eq!(
        app.eval("document.documentElement.hasAttribute('data-ready')"),
        false
    );
}
