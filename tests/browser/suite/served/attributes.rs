//! What an app gets by attribute: pending marks, a search as one types, and a question before leaving.

use serde_json::json;

use super::Visit;
use crate::fixture::in_browsers;

const MARKED: &str =
    "[...document.querySelectorAll('[data-pending]')].map(it => it.id || it.localName)";

in_browsers! {
    fn the_document_and_the_latest_link_are_marked_while_it_is_pending(browser) {
        let visit = Visit::with(browser, "<a id=one href=/a?held>1</a> <a id=two href=/nothing?held>2</a>");
        for link in ["one", "two"] {
            visit.click(&format!("#{link}"));
            visit.wait_for_value(MARKED, json!(["html", link]));
        }
        visit.release();
        visit.wait_for_value(MARKED, json!([]));
    }

    fn a_search_follows_the_typing_in_one_entry(browser) {
        let visit = Visit::with(browser, "<form data-autosubmit><input id=q name=q pattern='[a-z]*'></form>");
        visit.type_into("#q", "e");
        visit.shows("Free", "/free?q=e");
        visit.type_on("mma");
        visit.shows("Free", "/free?q=emma");
        visit.type_on("!");
        visit.shows("Free", "/free?q=emma");
        assert_eq!(visit.eval("[document.activeElement.value, navigation.entries().length]"), json!(["emma!", 2]));
    }

    fn back_does_not_restore_the_letter_that_led_to_a_search(browser) {
        let visit = Visit::with(browser, "<form data-autosubmit action=/a><input id=q name=q></form>");
        visit.type_into("#q", "e");
        visit.shows("A", "/a?q=e");
        visit.go(-1);
        visit.shows("Free", "/free");
        assert_eq!(visit.eval("$('#q').value"), "");
    }

    fn leaving_a_refused_form_asks_though_its_markup_marks_no_field(browser) {
        // The form is on that page, or on another.
        for open in [Visit::open, Visit::with_form] {
            let visit = open(browser, "/form");
            visit.send("x");
            visit.wait_for_value("app.status()", 422);
            visit.eval("$('#name').removeAttribute('aria-invalid')");
            assert_eq!(visit.eval("app.open('/a')"), "Blocked");
        }
    }

    fn only_leaving_a_changed_form_asks(browser) {
        let form = "<form data-confirm-leave method=post><input id=name name=name value=old>
            <select><option>a<option>b</select><input id=tick type=checkbox></form>";
        let visit = Visit::with(browser, form);
        visit.click("#tick");
        assert_eq!(visit.eval("app.open('?tab=2')"), "Shown");
        assert!(visit.dialogs().is_empty());
        assert_eq!(visit.eval("app.open('/a')"), "Blocked");
        assert_eq!(visit.dialogs(), ["confirm"]);

        visit.click("#tick");
        assert_eq!(visit.eval("app.open('/a')"), "Shown");
        assert_eq!(visit.dialogs().len(), 1);
    }

    fn a_form_that_is_left_to_the_browser_asks_nothing_of_its_own_submission(browser) {
        let form = "<form data-confirm-leave data-native method=post><input id=name name=name></form>";
        let visit = Visit::with(browser, form);
        visit.type_into("#name", "/b");
        visit.loading(|| visit.press_enter());
        visit.shows("B", "/b");
        assert!(visit.dialogs().is_empty());
    }
}
