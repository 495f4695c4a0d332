//! The shop's main flows, in each browser.

use super::{EDIT, Shop};
use crate::fixture::in_browsers;

in_browsers! {
    fn after_signing_out_back_shows_nothing_personal(browser) {
        let shop = Shop::start_in(browser);
        let load = |path| {
            shop.loading(|| drop(shop.eval(&format!("setTimeout(() => location.href = '{path}')"))));
            shop.wait_until_ready();
        };
        shop.load("/account");
        shop.sign_in("reader");
        shop.eval("window.isRestored = true");
        // The back/forward cache is on, and has the page.
        load("/books");
        shop.go(-1);
        shop.wait_for("location.pathname == '/account' && window.isRestored");

        load("/account?again");
        shop.click("main button");
        shop.wait_for_text("#flash", "You are signed out.");
        shop.go(-2);
        shop.shows("Sign in", "/login?next=%2Faccount");
        shop.wait_until_ready();
    }

    fn after_signing_out_by_a_document_load_back_shows_nothing_personal(browser) {
        let shop = Shop::start_in(browser);
        shop.load("/account");
        shop.sign_in("reader");
        shop.load("/account?again");
        shop.eval("document.querySelector('main form').dataset.native = ''");
        shop.turn_page(|| shop.click("main button"));
        shop.wait_for_text("#flash", "You are signed out.");
        // Firefox logs an error if a document is left while it loads its module.
        shop.wait_until_ready();
        shop.go(-1);
        shop.shows("Sign in", "/login?next=%2Faccount%3Fagain");
        shop.wait_until_ready();
    }

    fn a_review_that_is_typed_again_is_a_new_one(browser) {
        let shop = Shop::start_in(browser);
        shop.load("/login?next=%2Fbooks%2F7");
        shop.sign_in("reader");
        for count in [4, 5] {
            shop.has("#review-form");
            shop.type_into("#text", "Good.");
            shop.click("#review-form button");
            shop.wait_for(&format!("document.querySelectorAll('#reviews li').length == {count} && !text.value"));
        }
    }

    fn a_visitor_browses_searches_and_goes_back(browser) {
        let shop = Shop::start_in(browser);
        shop.load("/");
        shop.follow("/books");
        shop.shows("All books", "/books");
        shop.hover("a[href='/books/40']");
        let position = shop.eval("scrollY");
        shop.follow("/books/40");
        shop.shows("Candide", "/books/40");
        shop.has("#reviews li");
        shop.go(-1);
        shop.shows("All books", "/books");
        shop.wait_for_value("scrollY", position);

        shop.click("#show-grid");
        shop.has("#book-grid");
        shop.type_into("#search", "brontë");
        shop.press_enter();
        shop.shows("Results for “brontë”", "/books?q=bront%C3%AB");
        assert_eq!(shop.requests("Document").len(), 1);
    }

    fn an_admin_signs_in_edits_reviews_and_signs_out(browser) {
        let shop = Shop::start_in(browser);
        shop.load("/");
        shop.follow("/admin");
        shop.shows("Sign in", "/login?next=%2Fadmin");
        shop.sign_in("admin");
        shop.follow(EDIT);
        shop.shows("Edit a book", EDIT);
        shop.type_into("[name=title]", " Returns");
        shop.follow("/books");
        shop.wait("the question", || shop.dialogs() == ["confirm"]);
        shop.click("main button");
        shop.shows("Dracula Returns", "/books/7");

        shop.type_into("#text", "Still good.");
        shop.click("#review-form button");
        shop.wait_for("reviews.textContent.includes('Still good.')");
        assert_eq!(shop.eval("[text.value, flash.textContent]"), serde_json::json!(["", "Thank you for your review."]));
        shop.follow("/account");
        shop.wait_for_value("location.pathname", "/account");
        shop.click("main button");
        shop.wait_for_text("#flash", "You are signed out.");
        assert_eq!((shop.requests("Document").len(), shop.dialogs().len()), (1, 1));
    }
}
