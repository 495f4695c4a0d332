//! POST forms, for the server's actions and for the browser's own.

use browser_tests::Site;
use serde_json::json;

use super::{Server, Visit, server};
use crate::fixture::in_browsers;

const CHOOSE_FILE: &str = "{
    const chosen = new DataTransfer();
    chosen.items.add(new File(['four'], 'a.txt', { type: 'text/plain' }));
    $('[type=file]').files = chosen.files;
}";

impl Visit {
    pub(super) fn send(&self, name: &str) {
        self.eval(&format!("$('#name').value = {}", json!(name)));
        self.click("#send");
    }

    pub(super) fn with_form(browser: browser_tests::Browser, action: &str) -> Self {
        let form = "<input id=name name=name><button id=send>Send</button>";
        Self::with(
            browser,
            &format!("<form id=form method=post action={action}>{form}</form>"),
        )
    }
}

in_browsers! {
    fn a_refusal_keeps_the_files_and_a_success_resets_that_form_alone(browser) {
        let visit = Visit::open(browser, "/a");
        let state = "[$('#name').value, $('#file').files.length, $('#beside').value,
            document.activeElement.id, scrollY, navigation.entries().length]";
        // A served route, a local one whose action is the server's, and one with its own.
        for (entries, path, asked) in [
            (2, "/form", &["GET /form", "POST /form", "POST /form", "GET /form"][..]),
            (3, "/local", &["POST /local", "POST /local"]),
            (4, "/here", &[]),
        ] {
            assert_eq!(visit.eval(&format!("app.open('{path}')")), "Shown");
            visit.eval("$('#beside').value = 'other'");
            visit.eval(CHOOSE_FILE);
            visit.send("x");
            visit.wait_for_text("#form b", "Too short.");
            let top = visit.eval("scrollY");
            assert!(top.as_f64().unwrap() > 1000.0);
            assert_eq!(visit.eval(state), json!(["x", 1, "other", "name", top, entries]));
            assert_eq!(visit.eval("app.status()"), 422);

            visit.type_on("yz");
            let name = visit.eval("$('#name').value");
            visit.press_enter();
            visit.wait_for_text("#flash", &format!("{} Some((\"a.txt\", 4))", name.as_str().unwrap()));
            assert_eq!(visit.eval(state), json!(["", 0, "other", "name", top, entries]));
            visit.has_asked(asked);
        }
        assert!(visit.dialogs().is_empty());
    }

    fn a_preview_keeps_the_page_as_a_refusal_does(browser) {
        let visit = Visit::open(browser, "/a");
        // What has been previewed is still unsaved.
        visit.accept_dialogs(true);
        for (entries, path) in [(2, "/form"), (3, "/local"), (4, "/here")] {
            assert_eq!(visit.eval(&format!("app.open('{path}')")), "Shown");
            visit.eval("$('#beside').value = 'other'");
            visit.eval(CHOOSE_FILE);
            visit.send("preview");
            visit.wait_for("$('#name').defaultValue == 'preview'");
            let state = "[$('#name').value, $('#file').files.length, $('#beside').value,
                scrollY > 1000, navigation.entries().length, app.status()]";
            assert_eq!(visit.eval(state), json!(["preview", 1, "other", true, entries, 200]));
        }
    }

    fn the_body_is_what_the_browser_would_send(browser) {
        for enctype in ["", "formenctype=multipart/form-data"] {
            let form = |native| format!(
                "<form action=/a {native}><input name=action value='~*é +'><input name=off disabled>
                <input type=file name=file><input type=file name=empty><textarea name='a\"b'>one\ntwo</textarea>
                <button name=by value=other>Other</button>
                <button id=send name=by value=go formmethod=post formaction=/echo {enctype}>Go</button></form>"
            );
            let [ours, native] = ["", "data-native"].map(|native| {
                let visit = Visit::with(browser, &form(native));
                visit.eval(CHOOSE_FILE);
                visit.click("#send");
                visit.wait_for("$('body > pre')");
                visit.has_asked(&[if native.is_empty() { "POST /echo" } else { "LOAD POST /echo" }]);
                visit.text("pre")
            });
            assert_eq!(ours, native);
        }
    }

    fn a_pending_form_is_busy_and_is_not_sent_again_by_a_click_back_or_reload(browser) {
        let visit = Visit::with_form(browser, "/form?held");
        visit.send("/b#end");
        visit.wait_for("$('html[data-pending] form[data-pending][aria-busy=true]')");
        visit.click("#send");
        visit.release();
        visit.shows("B", "/b#end");
        assert_eq!(visit.text("#flash"), "/b#end None");
        visit.reload();
        visit.wait_until_ready();
        visit.go(-1);
        visit.shows("Free", "/free");
        assert_eq!(visit.server.take_requests().iter().filter(|it| it.contains("POST")).count(), 1);
    }

    fn an_overtaken_form_is_not_cut_short_and_the_page_is_refreshed_after_it(browser) {
        let visit = Visit::with_form(browser, "/form?held");
        visit.send("late");
        visit.has_asked(&["POST /form?held"]);
        visit.follow("/a");
        visit.shows("A", "/a");
        visit.release();
        visit.wait_for_text("#flash", "late None");
        visit.shows("A", "/a");
    }

    fn an_overtaken_form_stays_busy_and_is_reset_when_it_is_accepted(browser) {
        let visit = Visit::with_form(browser, "/form?held");
        visit.send("late");
        visit.has_asked(&["POST /form?held"]);
        visit.eval("app.refresh()");
        visit.click("#send");
        visit.release();
        visit.wait_for_value("[$('#name').value, $('#form').ariaBusy]", json!(["", null]));
        assert!(visit.server.take_requests().iter().all(|it| it == "GET /free"));
    }

    fn a_refusal_keeps_the_url_and_the_scripts_of_its_page(browser) {
        let visit = Visit::with_form(browser, "/free?elsewhere");
        visit.server.content.lock().unwrap().push_str("<script>const once = 1; window.ran = once</script>");
        visit.reload();
        visit.wait_until_ready();
        visit.type_into("#kept", "kept");
        visit.send("x");
        visit.wait_for_value("app.status()", 422);
        visit.shows("Free", "/free");
        assert_eq!(visit.eval("[ran, $('#kept').value, navigation.entries().length]"), json!([1, "kept", 2]));
    }

    fn a_back_that_fails_does_not_use_up_what_was_typed(browser) {
        let visit = Visit::with_form(browser, "/form");
        visit.type_into("#name", "draft");
        visit.eval("app.open('/a')");
        visit.set_down(true);
        visit.go(-1);
        visit.shows("503", "/free");
        visit.expect_error("cannot be reached");
        visit.set_down(false);
        visit.eval("app.refresh()");
        assert_eq!(visit.eval("$('#name').value"), "draft");
    }

    fn a_form_stays_when_the_network_or_a_proxy_fails(browser) {
        let visit = Visit::with_form(browser, "/form");
        for (action, is_down, message) in [
            ("/form", true, "The server cannot be reached. Check your connection."),
            ("/proxy", false, "Bad Gateway"),
            ("/large", false, "That is too much."),
        ] {
            visit.set_down(is_down);
            visit.eval(&format!("$('#form').action = '{action}'"));
            visit.send("typed");
            visit.wait_for_text("#tower-nav-failure", message);
            visit.shows("Free", "/free");
            assert_eq!(visit.eval("[$('#name').value, $('#form').ariaBusy]"), json!(["typed", null]));
        }
        visit.expect_error("cannot be reached");
        visit.expect_error("502");
        visit.has_asked(&["POST /proxy", "POST /large"]);
    }

    fn back_leads_from_an_error_page_to_what_was_typed(browser) {
        let visit = Visit::with_form(browser, "/free");
        visit.send("cancel");
        visit.has_asked(&["POST /free"]);
        visit.shows("Free", "/free");
        visit.send("denied");
        visit.shows("403", "/free");
        visit.go(-1);
        visit.shows("Free", "/free");
        assert_eq!(visit.eval("$('#name').value"), "denied");
        visit.has_asked(&["POST /free", "GET /free"]);
    }

    fn a_redirect_to_another_site_is_followed_with_one_post(browser) {
        let (visit, other) = (Visit::with_form(browser, "/form"), Server::default().into());
        let site = Site::serve(|| server::site(&other));
        visit.loading(|| visit.send(&site.url("/plain")));
        assert_eq!(visit.eval("location.href"), site.url("/plain"));
        visit.has_asked(&["POST /form"]);
    }

    fn a_plain_handlers_redirect_or_document_is_shown_with_one_post(browser) {
        let visit = Visit::with_form(browser, "/handler");
        visit.send("");
        visit.shows("B", "/b");
        visit.go(-1);
        visit.shows("Free", "/free");
        visit.eval("$('#form').action = '/plain'");
        visit.send("");
        visit.wait_for_value("[document.body.innerText.trim(), window.ran, location.pathname]", json!(["Plain", true, "/plain"]));
        visit.has_asked(&["POST /handler", "GET /b", "GET /free", "POST /plain"]);
        visit.eval("history.back()");
        visit.shows("Free", "/free");
        visit.wait_until_ready();
    }

    fn a_refusal_from_a_newer_deploy_is_shown_with_one_post(browser) {
        let visit = Visit::open(browser, "/form");
        visit.redeploy();
        visit.send("x");
        visit.wait_for_text("#form b", "Too short.");
        visit.wait_for("$('[src=\"/boot.js?1\"]')");
        visit.has_asked(&["POST /form"]);
    }

    fn a_file_in_answer_is_saved_under_its_name(browser) {
        let visit = Visit::with_form(browser, "/export");
        visit.eval("HTMLAnchorElement.prototype.click = async function () {
            window.saved = [this.download, await (await fetch(this.href)).text()];
        }; 0");
        visit.send("");
        visit.wait_for_value("window.saved", json!(["bücher.csv", "a,b"]));
        visit.shows("Free", "/free");
        visit.has_asked(&["POST /export"]);
    }

    fn a_mount_hook_can_submit_to_the_server(browser) {
        let visit = Visit::open(browser, "/a");
        *visit.server.content.lock().unwrap() = "<p data-mount=sender title=/b></p>".into();
        visit.follow("/free");
        visit.shows("B", "/b");
        assert_eq!(visit.text("#flash"), "/b Some((\"a.txt\", 2))");
        visit.has_asked(&["GET /free", "POST /form", "GET /b"]);
    }
}
