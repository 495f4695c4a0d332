//! Clicks and submissions that are not simply a navigation.

use super::compare;
use crate::fixture::in_browsers;

in_browsers! {
    fn a_control_inside_a_link_does_what_it_does(browser) {
        let page = "<a href=b><input id=tick type=checkbox><label for=tick>Label</label>
            <details id=more><summary>More</summary></details><b>Next</b></a>";
        let loads = compare(browser, "{content}", &[page, "B"], |visit| {
            for control in ["#tick", "label", "summary"] {
                visit.follows(control, "a");
            }
            visit.follows("b", "b");
        });
        assert_eq!(loads, 0);
    }

    fn what_only_the_browser_can_send_is_left_to_it(browser) {
        let layout = "<a href=b ping=/plain>Ping</a>
            <form id=latin action=b accept-charset=iso-8859-1><input name=q value=é><button>Go</button></form>
            <form id=outside action=a rel=external><button>Go</button></form>{content}";
        let loads = compare(browser, layout, &["A", "B"], |visit| {
            visit.follows("a", "b");
            visit.follows("#latin button", "b?q=%E9");
            visit.follows("#outside button", "a?");
        });
        assert_eq!(loads, 3);
    }

    fn a_later_listener_on_the_window_can_prevent(browser) {
        let page = "<a href=b>Next</a><form action=b><button>Go</button></form>";
        let loads = compare(browser, "{content}", &[page, "B"], |visit| {
            visit.eval("addEventListener('submit', it => it.preventDefault())");
            visit.follows("button", "a");
            visit.eval("addEventListener('click', it => it.preventDefault())");
            visit.follows("a", "a");
        });
        assert_eq!(loads, 0);
    }

    fn a_form_sends_the_query_that_the_browser_would(browser) {
        let page = "<form action='b?old#x'><input id=q name=q><textarea name=t>1\n2</textarea>
            <input type=checkbox name=off><select name=s multiple><option selected>a b<option selected>é</select>
            <button name=by value=*>Go</button></form>";
        let loads = compare(browser, "{content}", &[page, "B"], |visit| {
            visit.type_into("#q", "a&b=~");
            visit.follows("button", "b?q=a%26b%3D%7E&t=1%0D%0A2&s=a+b&s=%C3%A9&by=*#x");
        });
        assert_eq!(loads, 0);
    }
}
