use super::{EDIT, Shop};

fn open(path: &str) -> Shop {
    let shop = Shop::start();
    shop.disable_scripts();
    shop.turn_page(|| shop.visit(&shop.url(path)));
    shop
}

#[test]
fn a_visitor_searches_switches_views_and_reads_reviews() {
    let shop = open("/");
    shop.type_into("#search", "stoker");
    shop.turn_page(|| shop.press_enter());
    shop.has("#book-list");
    shop.turn_page(|| shop.click("#show-grid"));
    shop.shows("Results for “stoker”", "/books?q=stoker&view=grid");
    shop.has("#book-grid");
    shop.turn_page(|| shop.follow("/books/7"));
    shop.has("#reviews li");
    shop.lacks("#spinner");
    shop.lacks("html[data-ready]");
}

#[test]
fn an_admin_signs_in_saves_a_title_and_signs_out() {
    let shop = open(EDIT);
    shop.sign_in("admin");
    shop.type_into("[name=title]", " Returns");
    shop.turn_page(|| shop.click("main button"));
    shop.shows("Dracula Returns", "/books/7");
    assert_eq!(shop.text("#flash"), "Saved “Dracula Returns”.");

    shop.turn_page(|| shop.follow("/account"));
    shop.turn_page(|| shop.click("main button"));
    shop.turn_page(|| shop.follow("/admin"));
    shop.shows("Sign in", "/login?next=%2Fadmin");
    assert_eq!(shop.fetched(), [""; 0]);
}

#[test]
fn a_reader_mends_a_review_and_a_reload_does_not_post_it_again() {
    let shop = open("/login?next=/books/7");
    shop.sign_in("reader");
    shop.type_into("#text", " ");
    shop.turn_page(|| shop.click("#review-form button"));
    assert_eq!(shop.text("#text + .fault"), "Say what you thought of it.");

    shop.type_into("#text", "Длинно, but good.");
    shop.turn_page(|| shop.click("#review-form button"));
    shop.shows("Dracula", "/books/7");
    shop.turn_page(|| drop(shop.call("Page.reload", serde_json::json!({}))));
    assert_eq!(
        shop.text("#reviews li:nth-child(4):last-child blockquote"),
        "Длинно, but good."
    );
}

#[test]
fn after_signing_out_back_shows_nothing_personal() {
    let shop = open("/account");
    shop.sign_in("reader");
    shop.turn_page(|| shop.click("main button"));
    shop.wait_for_text("#flash", "You are signed out.");
    shop.go(-1);
    shop.shows("Sign in", "/login?next=%2Faccount");
}
