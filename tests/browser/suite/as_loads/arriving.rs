//! What a page is like when the visitor gets there.

use super::{TALL, compare};
use crate::fixture::in_browsers;

const LINK: &str = "<a href=b>Next</a>";

in_browsers! {
    fn a_fragment_is_the_target_and_is_uncovered(browser) {
        let links = "<a id=x href=b#x>x</a> <a id=y href=b#y>y</a> <a id=z href=b#z>z</a>";
        let page = format!(
            "{TALL}<details id=outer><summary>More</summary><details id=inner><p id=x>x</details></details>
            {TALL}<p id=y hidden=until-found>y</p>{TALL}<input id=z>{TALL}"
        );
        let loads = compare(browser, "<main>{content}</main>", &[links, &page], |visit| {
            for id in ["x", "y", "z"] {
                visit.follows(&format!("#{id}"), &format!("b#{id}"));
                visit.goes(-1, "a");
            }
        });
        assert_eq!(loads, 0);
    }

    fn a_target_in_the_layout_is_one_no_longer_on_the_next_page(browser) {
        let layout = "<p id=notice>Notice</p><a id=to href=#notice>Up</a>{content}";
        let loads = compare(browser, layout, &["<a id=next href=b>Next</a>", "<h1>B</h1>"], |visit| {
            visit.follows("#to", "a#notice");
            visit.follows("#next", "b");
        });
        assert_eq!(loads, 0);
    }

    fn a_link_to_a_piece_of_text_scrolls_to_it(browser) {
        let pages = ["<a href='b#:~:text=needle'>Find</a>", &format!("{TALL}<p>a needle</p>{TALL}")];
        let loads = compare(browser, "{content}", &pages, |visit| {
            visit.click("a");
            visit.wait_for("scrollY > 2000");
        });
        assert_eq!(loads, 1);
    }

    fn a_pane_around_the_content_starts_at_its_top_and_is_restored(browser) {
        let layout = "<main id=pane class=pane><div>{content}</div></main>";
        let loads = compare(browser, layout, &[&format!("{TALL}{LINK}"), TALL], |visit| {
            visit.follows("a", "b");
        });
        assert_eq!(loads, 0);
    }

    fn a_late_image_does_not_push_the_target_out_of_view(browser) {
        let pages = ["<a href=b#x>Next</a>", &format!("<img src=/held.svg><p id=x>x</p>{TALL}")];
        let loads = compare(browser, "{content}", &pages, |visit| {
            visit.click("a");
            visit.wait_for("$('#x')");
            visit.release_files();
            visit.wait_for("$('img').complete && scrollY > 2000");
            visit.sees("b#x");
        });
        assert_eq!(loads, 0);
    }

    fn a_layouts_dialog_and_popover_close(browser) {
        let layout = "<dialog id=modal><a href=b>Next</a></dialog>
            <div id=menu popover><a href=a>Previous</a></div>{content}";
        let loads = compare(browser, layout, &["<h1>A</h1>", "<h1>B</h1>"], |visit| {
            visit.eval("$('#modal').showModal()");
            visit.follows("#modal a", "b");
            visit.eval("$('#menu').showPopover()");
            visit.follows("#menu a", "a");
        });
        assert_eq!(loads, 0);
    }

    fn the_focus_leaves_no_trace_and_autofocus_works(browser) {
        let pages = [
            "<h1>A</h1>",
            "<link rel=help href=/plain>Only text",
            &format!("<input autofocus disabled><input autofocus hidden>{TALL}<input id=far autofocus>{TALL}"),
            "<input id=first autofocus><p id=x>A fragment comes first</p>",
        ];
        let layout = "<header><a id=b href=b>b</a> <a id=c href=c>c</a> <a id=d href=d#x>d</a></header>{content}";
        let loads = compare(browser, layout, &pages, |visit| {
            visit.follows("#b", "b");
            visit.follows("#c", "c");
            visit.follows("#d", "d#x");
        });
        assert_eq!(loads, 0);
    }

    fn declared_shadow_roots_are_attached(browser) {
        let page = "<div><template shadowrootmode=open>Outer <slot></slot></template>light</div>";
        let loads = compare(browser, "{content}", &[LINK, page], |visit| visit.follows("a", "b"));
        assert_eq!(loads, 0);
    }

    fn a_page_is_never_seen_without_its_stylesheet(browser) {
        let pages = [LINK, "<link rel=stylesheet href=/held.css><h1>B</h1><a href=c>Next</a>", "<h1>C</h1>"];
        let loads = compare(browser, "{content}", &pages, |visit| {
            visit.eval("new MutationObserver(() => window.first ??= $('h1')?.offsetLeft)
                .observe(document.body, { childList: true }); $('a').click()");
            visit.wait_for("$('[href=\"/held.css\"]')");
            visit.release_files();
            visit.sees("b");
            assert!(!visit.has_app || visit.eval("first > 77") == true);
            visit.follows("a", "c");
        });
        assert_eq!(loads, 0);
    }

    fn what_scripts_did_to_the_content_leaves_with_it(browser) {
        let pages = ["<table><tr><td><a href=b>Next</a></table><p>Text</p>", "<h1>B</h1>"];
        let loads = compare(browser, "<main>{content}</main>", &pages, |visit| {
            visit.eval("{
                const wrapper = document.createElement('div'), table = $('table');
                table.before(wrapper);
                wrapper.append('Sort by', table);
                $('p').after('Added');
            }");
            visit.follows("a", "b");
        });
        assert_eq!(loads, 0);
    }

    fn no_name_in_the_markup_hides_a_property(browser) {
        let names = "title body head activeElement documentElement getElementById getElementsByName baseURI
            createElement createTreeWalker createComment implementation hasFocus querySelectorAll nodeType
            childNodes parentNode matches id action remove attributes outerHTML navigation history";
        let named = |tag| String::from_iter(names.split_whitespace().map(|it| format!("<{tag} name={it}>")));
        let page = |to| format!("{}<form action={to}>{}<button>Go</button></form><a href={to}>Next</a>", named("img"), named("input form=none"));
        let loads = compare(browser, "{content}", &[&page("b"), &page("a")], |visit| {
            visit.eval("window.$ = it => Document.prototype.querySelector.call(document, it)");
            visit.follows("a", "b");
            visit.follows("button", "a?");
        });
        assert_eq!(loads, 0);
    }
}
