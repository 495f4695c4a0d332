//! Scrolling, focus and announcements.

use serde_json::json;

use crate::fixture::{App, Mode, in_modes};

fn is_at_top(selector: &str) -> String {
    format!("Math.abs($('{selector}').getBoundingClientRect().top) < 1")
}

in_modes! {
    [path: Path, hash: Hash]

    fn a_new_page_starts_at_the_top_or_at_its_fragment(mode) {
        let app = App::open(mode, "/books/1#end");
        app.wait_for(&is_at_top("#end"));
        app.eval("document.documentElement.style.scrollBehavior = 'smooth'");
        app.push("/books/2");
        assert_eq!(app.eval("scrollY"), 0);
        app.push("/books/3#%65nd");
        assert_eq!(app.eval(&is_at_top("#end")), true);
        assert_eq!(app.eval("document.activeElement.id"), "end");
        app.push("/books/4#nothing");
        assert_eq!(app.eval("scrollY"), 0);
    }

    fn each_entry_gets_its_position_back_once_its_content_is_there(mode) {
        let app = App::open(mode, "/books/1");
        app.eval("scrollTo(0, 1111)");
        app.push("/");
        app.push("/books/1");
        app.eval("scrollTo(0, 2222); probe.held = ['book 1']");

        app.go(-2);
        app.wait_for("probe.waiting['book 1']");
        assert_eq!(app.eval("scrollY"), 2222);
        app.eval("probe.release('book 1')");
        app.wait_for_value("scrollY", 1111);
        assert_eq!(app.eval("app.go(1)"), "Shown");
        assert_eq!(app.eval("app.go(1)"), "Shown");
        assert_eq!(app.eval("scrollY"), 2222);
    }

    fn positions_survive_a_reload(mode) {
        let app = App::open(mode, "/books/1");
        app.eval("scrollTo(0, 1111)");
        app.push("/books/2");
        app.eval("scrollTo(0, 2222)");
        app.reload();
        app.wait_for_value("scrollY", 2222);
        assert_eq!(app.eval("app.go(-1)"), "Shown");
        assert_eq!(app.eval("scrollY"), 1111);
    }

    fn a_deferred_slot_completes_the_scroll_unless_the_visitor_has_moved(mode) {
        let app = App::open(mode, "/");
        let arrive = || {
            app.wait_for("probe.waiting.late && $('#placeholder')");
            app.eval("probe.release('late')");
            app.wait_for("$('#arrived') && !$('#placeholder')");
        };
        app.eval("probe.held = ['late']");
        app.push("/deferred#arrived");
        arrive();
        assert_eq!(app.eval(&is_at_top("#arrived")), true);

        app.eval("scrollTo(0, 4000)");
        app.push("/");
        app.eval("probe.held = ['late']; app.go(-1)");
        arrive();
        assert_eq!(app.eval("scrollY"), 4000);

        app.push("/");
        app.eval("probe.held = ['late']; app.go(-1)");
        app.eval("document.body.style.minHeight = '1000px'; scrollTo(0, 50)");
        arrive();
        assert_eq!(app.eval("scrollY"), 50);
    }

    fn focus_moves_to_the_new_content_and_its_title_is_announced(mode) {
        let app = App::open(mode, "/");
        let state = "[document.activeElement.tagName, $('[aria-live]').textContent]";
        assert_eq!(app.eval(state), json!(["BODY", ""]));
        app.click("#one");
        app.wait_for_value(state, json!(["H1", "Book 1"]));
        app.push("/untitled");
        assert_eq!(app.eval(state), json!(["H1", "Untitled"]));

        let layout = "<h1>Site</h1>{content}";
        for (id, content, focused) in [
            (1, "<h1>Form</h1><button autofocus></button>", "BUTTON"),
            (2, "<h1 hidden></h1>", "BODY"),
            (3, "<section>No heading</section>", "SECTION"),
        ] {
            app.show(&format!("/free/{id}"), [layout, content, ""]);
            assert_eq!(app.eval("document.activeElement.tagName"), focused);
        }
    }

    fn a_refresh_disturbs_nothing(mode) {
        let app = App::open(mode, "/books/1");
        app.type_into("#note", "half a thou");
        assert_eq!(app.eval("app.push_url('?tab=2')"), "Shown");
        app.eval("scrollTo(0, 500)");
        assert_eq!(app.eval("app.refresh()"), "Shown");
        let state = app.eval("[scrollY, document.activeElement.value, $('[aria-live]').textContent]");
        assert_eq!(state, json!([500, "half a thou", ""]));
    }

    fn a_search_that_follows_the_typing_keeps_its_field(mode) {
        let app = App::open(mode, "/search");
        app.type_into("#other", "for this query only");
        app.type_into("#refine", "emm");
        app.eval("scrollTo(0, 20)");
        assert_eq!(app.eval("app.replace('?q=em')"), "Shown");
        let state = "[scrollY, document.activeElement.value, $('#echo').textContent, $('#other').value]";
        assert_eq!(app.eval(state), json!([20, "emm", "em", ""]));
    }
}

#[test]
fn the_browser_restores_a_served_page_before_the_app_has_started() {
    let app = App::open_unstarted(Mode::Path, "/books/1");
    app.start();
    app.eval("scrollTo(0, 1234)");
    app.loading(|| drop(app.eval("location.reload()")));
    app.wait_for_value("scrollY", 1234);
}
