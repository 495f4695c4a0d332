use super::{EDIT, Shop};

/// The edit form, reached by links and with its title changed.
fn half_edited() -> Shop {
    let shop = Shop::open_as("admin", "/admin");
    shop.follow(EDIT);
    shop.shows("Edit a book", EDIT);
    shop.type_into("[name=title]", " Returns");
    shop
}

/// As happens when a form is sent before the app has started.
fn post_natively(shop: &Shop, form: &str) {
    shop.eval(&format!(
        "document.querySelector('{form}').dataset.native = ''"
    ));
    shop.turn_page(|| shop.click(&format!("{form} button")));
}

#[track_caller]
fn assert_form_is_intact(shop: &Shop) {
    shop.shows("Edit a book", EDIT);
    assert_eq!(
        shop.eval("document.querySelector('[name=title]').value"),
        "Dracula Returns"
    );
}

#[test]
fn a_refused_back_leaves_the_form_and_the_history_intact() {
    let shop = half_edited();
    let history = shop.history();
    shop.go(-1);
    shop.wait("the question", || shop.dialogs() == ["confirm"]);
    shop.wait("the same history", || shop.history() == history);
    assert_form_is_intact(&shop);

    shop.accept_dialogs(true);
    shop.go(-1);
    shop.shows("Catalogue", "/admin");
    assert_eq!(shop.history(), (history.0, history.1 - 1));

    // The change was given up, so now there is nothing to ask about.
    shop.go(1);
    shop.shows("Edit a book", EDIT);
    shop.wait_for_value("title.value", "Dracula");
    shop.follow("/books");
    shop.shows("All books", "/books");
    assert_eq!(shop.dialogs().len(), 2);
}

#[test]
fn links_and_reloading_ask_too() {
    let shop = half_edited();
    shop.follow("/books");
    shop.wait("the question", || shop.dialogs() == ["confirm"]);
    shop.eval("location.reload()");
    shop.wait("the browser's question", || {
        shop.dialogs() == ["confirm", "beforeunload"]
    });
    assert_form_is_intact(&shop);
    shop.lacks("#spinner");
}

#[test]
fn saving_asks_nothing_says_so_once_and_leaves_no_old_title_in_the_cache() {
    let shop = Shop::open_as("admin", "/account");
    for link in ["/books", "/books/7", EDIT] {
        shop.follow(link);
        shop.wait_for_value("location.pathname", link);
    }
    shop.type_into("[name=title]", " Returns");
    shop.press_enter();
    shop.shows("Dracula Returns", "/books/7");
    assert_eq!(shop.text("#flash"), "Saved “Dracula Returns”.");

    shop.follow("/books");
    shop.wait_for_text("#book-list [href='/books/7'] strong", "Dracula Returns");
    shop.lacks("#flash");
    assert!(shop.dialogs().is_empty());
}

#[test]
fn a_refused_form_outlasts_the_takeover_and_can_be_mended() {
    let shop = half_edited();
    shop.type_into("[name=year]", " or so");
    post_natively(&shop, "#edit-book");
    shop.wait_until_ready();
    assert_form_is_intact(&shop);
    assert_eq!(
        shop.eval("document.querySelector('[aria-invalid=true]').value"),
        "1897 or so"
    );
    assert_eq!(shop.text("#year + .fault"), "Enter a whole number.");

    // The title is still not saved.
    shop.follow("/books");
    shop.wait("the question", || shop.dialogs() == ["confirm"]);

    shop.eval("document.querySelector('[name=year]').value = '1901'");
    shop.click("main button");
    shop.shows("Dracula Returns", "/books/7");
}

#[test]
fn the_error_page_of_a_post_outlasts_the_takeover() {
    let shop = Shop::open_as("reader", "/account");
    shop.load("/books/7");
    shop.type_into("#text", "Good.");
    shop.eval("document.querySelector('[name=_action]').value = 'unknown'");
    post_natively(&shop, "#review-form");
    shop.wait_until_ready();
    shop.shows("Something went wrong", "/books/7");

    let documents = shop.requests("Document").len();
    shop.follow("/books");
    shop.shows("All books", "/books");
    shop.go(-1);
    shop.shows("Dracula", "/books/7");
    assert_eq!(shop.requests("Document").len(), documents);
}

#[test]
fn a_message_from_the_server_outlasts_the_takeover() {
    let shop = Shop::open_as("reader", "/account");
    post_natively(&shop, "main form");
    shop.wait_until_ready();
    assert_eq!(shop.text("#flash"), "You are signed out.");
    shop.follow("/books");
    shop.shows("All books", "/books");
    shop.lacks("#flash");
}
