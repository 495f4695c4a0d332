use crate::support::{HOSTILE, Shop};

const FORM: &str = "/admin/books/7/edit";

#[test]
fn a_saved_title_shows_at_once_on_pages_seen_before() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    assert_eq!(admin.get("/books/7").text("main h1"), "Dracula");
    assert_eq!(
        admin.get("/books").text("a[href='/books/7'] strong"),
        "Dracula"
    );
    let field = format!("form[method=post][action='{FORM}'] [name=title]");
    assert_eq!(admin.get(FORM).attributes(&field, "value"), ["Dracula"]);

    assert_eq!(
        admin.post(FORM, &[("title", " The Un-Dead ")]).redirect(),
        (303, "/books/7")
    );

    assert_eq!(admin.get("/books/7").text("main h1"), "The Un-Dead");
    assert_eq!(
        admin.get("/books").text("a[href='/books/7'] strong"),
        "The Un-Dead"
    );
    assert_eq!(admin.get(FORM).attributes(&field, "value"), ["The Un-Dead"]);
    assert!(
        admin
            .get("/admin")
            .text("main .card")
            .contains("admin renamed “Dracula” to The Un-Dead")
    );
}

#[test]
fn a_hostile_title_stays_text_everywhere() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    admin.post(FORM, &[("title", HOSTILE)]);

    let book = admin.get("/books/7");
    assert_eq!(book.text("main h1"), HOSTILE);
    assert_eq!(
        book.attributes("[property='og:title']", "content"),
        [HOSTILE]
    );
    for page in [
        book,
        admin.get("/"),
        admin.get("/books"),
        admin.get("/admin"),
        admin.get(FORM),
    ] {
        assert_eq!(
            (page.status, page.count("img"), page.count("footer")),
            (200, 0, 1)
        );
    }
}

#[test]
fn a_refused_save_gets_the_page_that_says_why() {
    let shop = Shop::start();
    let title = [("title", "Defaced")];
    let stranger = shop.visitor().post(FORM, &title);
    assert_eq!(
        stranger.redirect(),
        (303, "/login?next=%2Fadmin%2Fbooks%2F7%2Fedit")
    );
    let reader = shop.signed_in("reader").post(FORM, &title);
    assert_eq!(
        (reader.status, &*reader.text("main h1")),
        (403, "Staff only")
    );
    let unknown = shop.signed_in("admin").post("/admin/books/61/edit", &title);
    assert_eq!(
        (unknown.status, &*unknown.text("main h1")),
        (404, "Not found")
    );
    assert_eq!(shop.visitor().get("/books/7").text("main h1"), "Dracula");
}

#[test]
fn the_page_after_a_save_says_so_once() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    admin.post(FORM, &[("title", "The Un-Dead")]);
    assert_eq!(admin.get("/books/7").text("#flash"), "Saved “The Un-Dead”.");
    assert_eq!(admin.get("/books/7").count("#flash"), 0);
}

#[test]
fn the_form_comes_back_with_every_mistake_beside_its_field() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    let form = admin.post(FORM, &[("title", " "), ("year", HOSTILE)]);
    assert_eq!(form.status, 422);
    assert_eq!(
        form.attributes("[aria-invalid=true]", "value"),
        [" ", HOSTILE]
    );
    assert_eq!(form.text("#title + .fault"), "Give the book a title.");
    assert_eq!(form.text("#year + .fault"), "Enter a whole number.");
    assert_eq!((form.count("#admin-menu"), form.count("img")), (1, 0));

    for title in ["two\nlines", &"é".repeat(201)] {
        let form = admin.post(FORM, &[("title", title)]);
        assert!(form.text(".fault").contains("one line of at most 200"));
    }
    assert_eq!(admin.get("/books/7").text("main h1"), "Dracula");
    assert_eq!(admin.post(FORM, &[("title", &"é".repeat(200))]).status, 303);
}

#[test]
fn the_year_changes_only_if_one_is_given() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    let rows: [(&[_], _); 3] = [
        (&[("year", " 1901 ")], 1901),
        (&[("year", "")], 1901),
        (&[], 1901),
    ];
    assert!(
        admin
            .get("/books/7")
            .text(".book .eyebrow")
            .ends_with("1897")
    );
    for (year, shown) in rows {
        assert_eq!(
            admin
                .post(FORM, &[&[("title", "Dracula")], year].concat())
                .status,
            303
        );
        assert!(
            admin
                .get("/books/7")
                .text(".book .eyebrow")
                .ends_with(&shown.to_string())
        );
    }
    assert!(
        admin
            .get("/admin")
            .text("main .card")
            .contains("changed the year of Dracula")
    );
}

#[test]
fn a_book_comes_from_the_cache_until_the_next_edit() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("shop.db");
    let shop = Shop::on_database(&file);
    assert_eq!(shop.visitor().get("/books/1").text(".price"), "€13.50");

    let db = rusqlite::Connection::open(&file).unwrap();
    db.execute("UPDATE books SET cents = 5", []).unwrap();
    assert_eq!(shop.visitor().get("/books/1").text(".price"), "€13.50");

    shop.signed_in("admin")
        .post(FORM, &[("title", "The Un-Dead")]);
    assert_eq!(shop.visitor().get("/books/1").text(".price"), "€0.05");
}

#[test]
fn a_cached_book_has_an_edit_link_for_admins_only() {
    let shop = Shop::start();
    let link = format!("a[href='{FORM}']");
    assert_eq!(shop.signed_in("admin").get("/books/7").count(&link), 1);
    assert_eq!(shop.signed_in("reader").get("/books/7").count(&link), 0);
}
