use crate::support::{HOSTILE, Reply, Shop, Visitor};

fn review(visitor: &mut Visitor, url: &str, stars: &str, text: &str) -> Reply {
    visitor.post(
        url,
        &[("_action", "review"), ("stars", stars), ("text", text)],
    )
}

#[test]
fn a_review_stays_on_the_page_and_shows_at_once_to_everyone() {
    let shop = Shop::start();
    let mut reader = shop.signed_in("reader");
    assert_eq!(reader.get("/books/7").count("#reviews li"), 3);

    let text = format!("{HOSTILE}\r\nTwice.");
    assert_eq!(
        review(&mut reader, "/books/7", "2", &text).redirect(),
        (303, "/books/7")
    );
    assert_eq!(
        reader.get("/books/7").text("#flash"),
        "Thank you for your review."
    );
    let page = shop.visitor().get("/books/7");
    assert_eq!(
        page.text("#reviews li:last-child blockquote"),
        format!("{HOSTILE}\nTwice.")
    );
    assert_eq!(page.text("#reviews li:last-child small"), "reader");
    assert_eq!(page.count("img"), 0);
}

#[test]
fn only_a_signed_in_visitor_can_review_and_only_a_book_that_exists() {
    let shop = Shop::start();
    let mut stranger = shop.visitor();
    assert_eq!(stranger.get("/books/7").count("#review-form"), 0);
    for stars in ["5", "many"] {
        let reply = review(&mut stranger, "/books/7", stars, "Good.");
        assert_eq!(reply.redirect(), (303, "/login?next=%2Fbooks%2F7"));
    }
    assert_eq!(
        review(&mut shop.signed_in("reader"), "/books/61", "5", "Good.").status,
        404
    );
    assert_eq!(stranger.get("/books/7").count("#reviews li"), 3);
}

#[test]
fn a_refused_review_keeps_what_was_typed_and_chosen() {
    let shop = Shop::start();
    let mut reader = shop.signed_in("reader");
    let page = review(&mut reader, "/books/7", "6", "\r\nAfter a blank line.");
    assert_eq!(
        (page.status, &*page.text("textarea")),
        (422, "\nAfter a blank line.")
    );
    assert_eq!(page.attributes("[aria-invalid=true]", "name"), ["stars"]);

    let page = review(&mut reader, "/books/7", "3", " ");
    assert_eq!(page.attributes("option[selected]", "value"), ["3"]);
    let page = review(&mut reader, "/books/7", "many", " ");
    assert_eq!(
        page.attributes("[aria-invalid=true]", "name"),
        ["stars", "text"]
    );
    assert_eq!(page.count("#reviews li"), 3);
}

#[test]
fn a_review_that_is_sent_twice_is_stored_once() {
    let shop = Shop::start();
    let (mut reader, mut admin) = (shop.signed_in("reader"), shop.signed_in("admin"));
    let key = reader.review_key();
    assert_eq!(reader.review_with(&key, " ").status, 422);
    for _ in 0..2 {
        assert_eq!(
            reader.review_with(&key, "Good.").redirect(),
            (303, "/books/7")
        );
        let page = reader.get("/books/7");
        assert_eq!(page.text("#flash"), "Thank you for your review.");
        assert_eq!(page.count("#reviews li"), 4);
    }
    reader.review_with(&key, "Better.");
    admin.review_with(&key, "Good.");
    let key = reader.review_key();
    reader.review_with(&key, "Good.");
    assert_eq!(reader.get("/books/7").count("#reviews li"), 7);
}

#[test]
fn a_database_of_an_earlier_version_opens_whole_and_takes_reviews() {
    opens_after("DROP TABLE submissions; PRAGMA user_version = 2");
    opens_after(
        "DROP TABLE submissions; ALTER TABLE reviews DROP COLUMN author; PRAGMA user_version = 1",
    );
}

fn opens_after(downgrade: &str) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("shop.db");
    let old = Shop::on_database(&file);
    let mut admin = old.signed_in("admin");
    admin.post("/admin/books/7/edit", &[("title", "The Un-Dead")]);
    drop(old);
    rusqlite::Connection::open(&file)
        .unwrap()
        .execute_batch(downgrade)
        .unwrap();

    let shop = Shop::on_database(&file);
    admin.address.clone_from(&shop.address);
    let key = admin.review_key();
    assert_eq!(admin.review_with(&key, "Good.").status, 303);
    let page = admin.get("/books/7");
    assert_eq!(
        (&*page.text("main h1"), page.count("#reviews li")),
        ("The Un-Dead", 4)
    );
}
