//! Back and Forward, among other scripts and frames.

use super::{TALL, compare};
use crate::fixture::in_browsers;

in_browsers! {
    fn back_brings_what_was_typed_but_no_password(browser) {
        let form = "<form><textarea name=t></textarea><input id=line name=l value=old>
            <input id=secret type=password><input id=once autocomplete=off><input id=tick type=checkbox>
            <input id=r1 type=radio name=r value=1 checked><input id=r2 type=radio name=r value=2>
            <select name=s><option>x<option>y</select></form><a href=b>Next</a>";
        let loads = compare(browser, "{content}", &[form, form], |visit| {
            for field in ["textarea", "#line", "#secret", "#once"] {
                visit.type_into(field, "typed");
            }
            visit.click("#tick");
            visit.click("#r2");
            visit.eval("$('select').value = 'y'; $('select').dispatchEvent(new Event('change'))");
            visit.follows("a", "b");
            visit.type_into("#line", " on b");
            visit.goes(-1, "a");
            visit.goes(1, "b");
        });
        assert_eq!(loads, 0);
    }

    fn each_entry_keeps_its_position(browser) {
        let page = |to| format!("{TALL}<a id=down href=#x>Down</a>{TALL}<p id=x><a id=next href={to}>Next</a>{TALL}");
        let loads = compare(browser, "{content}", &[&page("b"), &page("a")], |visit| {
            visit.follows("#down", "a#x");
            visit.follows("#next", "b");
            visit.goes(-1, "a#x");
            visit.goes(-1, "a");
            visit.goes(2, "b");
        });
        assert_eq!(loads, 0);
    }

    fn a_fragment_link_keeps_the_page_after_a_script_has_stripped_the_query(browser) {
        let pages = ["<a href=b?utm=1>Next</a>", "<input><a href=#x>Down</a><p id=x>x</p>"];
        let loads = compare(browser, "{content}", &pages, |visit| {
            visit.follows("a", "b?utm=1");
            visit.eval("history.replaceState(null, '', location.pathname)");
            visit.type_into("input", "typed");
            visit.follows("a", "b#x");
            visit.goes(-1, "b");
        });
        assert_eq!(loads, 0);
    }

    fn a_link_to_the_same_page_replaces_its_entry(browser) {
        let loads = compare(browser, "{content}", &[&format!("<input>{TALL}<a href=a>Again</a>")], |visit| {
            visit.click("a");
            visit.wait_for("scrollY == 0");
            visit.sees("a");
        });
        assert_eq!(loads, 0);
    }
}
