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
    assert_eq!(shop.api_requests(), [""; 0]);
}
