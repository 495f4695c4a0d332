use crate::support::{HOSTILE, Shop, encode};

#[test]
fn every_page_has_its_status_and_the_header_with_the_current_link() {
    let shop = Shop::start();
    let too_long = format!("/books?q={}", "a".repeat(17_000));
    let rows = [
        ("reader", "/", 200, Some("/")),
        ("reader", "/books", 200, Some("/books")),
        ("reader", "/books/60", 200, Some("/books")),
        ("reader", "/books/0", 404, Some("/books")),
        ("reader", "/books/61", 404, Some("/books")),
        ("reader", "/books/seven", 400, Some("/books")),
        ("reader", &too_long, 414, Some("/books")),
        ("reader", "/login", 200, None),
        ("reader", "/account", 200, Some("/account")),
        ("reader", "/admin", 403, Some("/admin")),
        ("reader", "/admin/help", 200, Some("/admin")),
        ("reader", "/admin/books/1/edit", 403, Some("/admin")),
        ("reader", "/broken", 500, None),
        ("reader", "/nowhere", 404, None),
        ("admin", "/admin", 200, Some("/admin")),
        ("admin", "/admin/help", 200, Some("/admin")),
        ("admin", "/admin/books/1/edit", 200, Some("/admin")),
        ("admin", "/admin/books/61/edit", 404, Some("/admin")),
    ];
    let (mut reader, mut admin) = (shop.signed_in("reader"), shop.signed_in("admin"));
    for (who, url, status, current) in rows {
        let page = if who == "admin" {
            admin.get(url)
        } else {
            reader.get(url)
        };
        assert_eq!(page.status, status, "{who} at {url}");
        assert_eq!(
            page.attributes("header a", "href"),
            ["/", "/books", "/account", "/admin"],
            "{url}"
        );
        assert_eq!(
            page.attributes("header [aria-current]", "href"),
            Vec::from_iter(current),
            "{url}"
        );
        assert_eq!(
            page.count("header form[method=get][action='/books'] #search[name=q]"),
            1,
            "{url}"
        );
        assert_eq!(page.count("#spinner[hidden]"), 1, "{url}");
        assert_eq!(page.count("main h1"), 1, "{url}");
        assert_eq!(page.count("html[data-ready]"), 0, "{url}");
    }
}

#[test]
fn all_sixty_books_are_linked_in_either_view() {
    let shop = Shop::start();
    let links: Vec<_> = (1..=60).map(|id| format!("/books/{id}")).collect();

    let list = shop.visitor().get("/books");
    assert_eq!(list.attributes("#book-list a", "href"), links);
    assert_eq!(list.count("#book-grid"), 0);
    assert_eq!(
        list.count("form[action='/books'] #show-grid[name=view][value=grid]"),
        1
    );

    let grid = shop.visitor().get("/books?view=grid");
    assert_eq!(grid.attributes("#book-grid a", "href"), links);
    assert_eq!(grid.count("#book-list"), 0);
    assert_eq!(
        grid.count("form[action='/books'] #show-list[name=view][value=list]"),
        1
    );
}

#[test]
fn a_search_finds_titles_and_authors_in_any_case() {
    let shop = Shop::start();
    let rows: [(_, &[&str]); 7] = [
        ("dracula", &["/books/7"]),
        (" BRONTË ", &["/books/4", "/books/11"]),
        ("gulliver's", &["/books/25"]),
        ("%", &[]),
        ("_", &[]),
        ("' OR 1=1 --", &[]),
        ("\0", &[]),
    ];
    for (q, found) in rows {
        let page = shop.visitor().get(&format!("/books?q={}", encode(q)));
        assert_eq!(page.status, 200, "{q}");
        assert_eq!(page.attributes("#book-list a", "href"), found, "{q}");
    }
}

#[test]
fn a_hostile_search_is_echoed_as_text() {
    let page = Shop::start()
        .visitor()
        .get(&format!("/books?q={}", encode(HOSTILE)));
    assert!(page.text("main h1").contains(HOSTILE));
    assert!(page.text("title").contains(HOSTILE));
    assert_eq!(page.attributes("main [name=q]", "value"), [HOSTILE]);
    assert_eq!(page.count("img"), 0);
}

#[test]
fn a_book_has_head_tags_breadcrumbs_and_its_reviews() {
    let page = Shop::start().visitor().get("/books/7");
    assert_eq!(page.text("title"), "Dracula · Bookshop");
    assert_eq!(page.text("main h1"), "Dracula");
    assert_eq!(
        page.attributes("meta[name=description]", "content"),
        [page.text(".lead")]
    );
    assert_eq!(
        page.attributes("meta[property='og:title']", "content"),
        ["Dracula"]
    );
    assert_eq!(page.attributes("link[rel=canonical]", "href"), ["/books/7"]);
    assert_eq!(page.attributes("#crumbs a", "href"), ["/", "/books"]);
    assert_eq!(page.text("#crumbs li:last-child"), "Dracula");
    assert_eq!(page.count("#reviews li"), 3);
}

#[test]
fn the_catalogue_has_moved_for_good() {
    assert_eq!(
        Shop::start().visitor().get("/catalogue").redirect(),
        (308, "/books")
    );
}

#[test]
fn a_failed_fetch_shows_the_error_view_without_its_cause() {
    let page = Shop::start().visitor().get("/broken");
    assert_eq!(page.text("main h1"), "Something went wrong");
    assert!(!page.body.contains("flooded"));
}

#[test]
fn only_the_admin_section_has_the_admin_menu() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    for (url, menus) in [
        ("/admin", 1),
        ("/admin/help", 1),
        ("/admin/books/1/edit", 1),
        ("/account", 0),
    ] {
        assert_eq!(admin.get(url).count("#admin-menu"), menus, "{url}");
    }
    let mut reader = shop.signed_in("reader");
    assert_eq!(reader.get("/admin/help").count("#admin-menu"), 1);
    assert_eq!(reader.get("/admin").count("#admin-menu"), 0);
}

#[test]
fn pages_forbid_inline_scripts_and_shared_caches() {
    let page = Shop::start().visitor().get("/books/7");
    let policy = page.header("content-security-policy");
    assert!(policy.contains("script-src 'self'") && !policy.contains("unsafe-inline"));
    assert_eq!(
        page.count("[style], style, script:not([src], [type='application/json'])"),
        0
    );
    assert!(page.header("cache-control").contains("private"));
}

#[test]
fn the_files_that_a_page_links_to_are_served() {
    let shop = Shop::start();
    let page = shop.visitor().get("/");
    for (rel, kind) in [("stylesheet", "text/css"), ("icon", "image/svg+xml")] {
        let file = shop
            .visitor()
            .get(page.attributes(&format!("link[rel={rel}]"), "href")[0]);
        assert!(file.header("content-type").starts_with(kind), "{rel}");
    }
}

#[test]
fn a_page_without_a_form_refuses_a_post() {
    let reply = Shop::start().visitor().post("/books", &[]);
    assert_eq!((reply.status, reply.header("allow")), (405, "GET, HEAD"));
}
