//! Several instances on one database.

use std::path::Path;

use crate::support::Shop;

/// Started at the same moment, so that they race to seed the file.
fn start_together<const N: usize>(file: &Path) -> [Shop; N] {
    std::thread::scope(|scope| {
        [(); N]
            .map(|()| scope.spawn(|| Shop::on_database(file)))
            .map(|shop| shop.join().unwrap())
    })
}

#[test]
fn instances_that_start_at_once_seed_once_and_share_sessions() {
    let folder = tempfile::tempdir().unwrap();
    let shops: [_; 6] = start_together(&folder.path().join("shop.db"));
    let mut reader = shops[0].signed_in("reader");
    for shop in &shops {
        reader.address.clone_from(&shop.address);
        assert_eq!(reader.get("/account").status, 200);
        assert_eq!(reader.get("/books").count("#book-list a"), 60);
    }
}

#[test]
fn an_edit_on_one_instance_shows_at_once_on_the_other() {
    let folder = tempfile::tempdir().unwrap();
    let [one, other] = start_together(&folder.path().join("shop.db"));
    assert_eq!(other.visitor().get("/books/7").text("main h1"), "Dracula");
    assert_eq!(
        other
            .visitor()
            .get("/books?q=un-dead")
            .count("#book-list a"),
        0
    );

    one.signed_in("admin")
        .post("/admin/books/7/edit", &[("title", "The Un-Dead")]);

    assert_eq!(
        other.visitor().get("/books/7").text("main h1"),
        "The Un-Dead"
    );
    assert_eq!(
        other
            .visitor()
            .get("/books?q=un-dead")
            .count("#book-list a"),
        1
    );
}

#[test]
fn instances_that_write_at_once_lose_no_edit() {
    let folder = tempfile::tempdir().unwrap();
    let shops: [_; 2] = start_together(&folder.path().join("shop.db"));
    std::thread::scope(|scope| {
        for shop in &shops {
            scope.spawn(move || {
                let mut admin = shop.signed_in("admin");
                for number in 0..20 {
                    let title = format!("Edit {number} on {}", shop.address);
                    let reply = admin.post("/admin/books/7/edit", &[("title", &title)]);
                    assert_eq!(reply.redirect(), (303, "/books/7"));
                }
            });
        }
    });
    assert_eq!(
        shops[0].visitor().get("/api/session").json()["revision"],
        40
    );
}

#[cfg(unix)]
#[test]
#[ignore = "needs nginx; `cargo xtask test` installs it and runs this"]
fn behind_nginx_a_visitor_carries_on_when_the_instance_that_saved_stops() {
    use crate::support::{Nginx, Visitor};

    let folder = tempfile::tempdir().unwrap();
    let mut shops: [_; 2] = start_together(&folder.path().join("shop.db"));
    let nginx = Nginx::balance(folder.path(), &shops);
    let mut admin = Visitor::new(&nginx.address).signed_in("admin");
    admin
        .headers
        .push(("origin", format!("http://{}", nginx.address)));

    // Both serve this visitor, and both now have the old title in their caches.
    let before = [admin.get("/books/7"), admin.get("/books/7")];
    assert_ne!(
        before[0].header("x-instance"),
        before[1].header("x-instance")
    );

    let saved = admin.post("/admin/books/7/edit", &[("title", "The Un-Dead")]);
    assert_eq!(saved.redirect(), (303, "/books/7"));
    let saver = shops
        .iter_mut()
        .find(|shop| shop.address == saved.header("x-instance"))
        .unwrap();
    saver.signal(rustix::process::Signal::TERM);
    assert!(saver.exit_status().success());

    for _ in 0..4 {
        assert_eq!(admin.get("/books/7").text("main h1"), "The Un-Dead");
        assert_eq!(admin.get("/admin").status, 200);
    }
    admin.post("/admin/books/7/edit", &[("title", "Dracula")]);
    assert_eq!(admin.get("/books/7").text("main h1"), "Dracula");
}

#[cfg(unix)]
#[test]
#[ignore = "needs nginx; `cargo xtask test` installs it and runs this"]
fn behind_nginx_a_review_that_both_instances_get_at_once_is_stored_once() {
    use std::collections::BTreeSet;

    use crate::support::{Nginx, Visitor};

    let folder = tempfile::tempdir().unwrap();
    let shops: [_; 2] = start_together(&folder.path().join("shop.db"));
    let nginx = Nginx::balance(folder.path(), &shops);
    let mut reader = Visitor::new(&nginx.address).signed_in("reader");
    for round in 1..=10 {
        let key = reader.review_key();
        let send = || {
            let mut tab = Visitor::new(&nginx.address);
            tab.cookies.clone_from(&reader.cookies);
            let reply = tab.review_with(&key, "Good.");
            assert_eq!(reply.redirect(), (303, "/books/7"));
            assert!(tab.cookies.contains_key("tower_nav_flash"));
            reply.header("x-instance").to_owned()
        };
        let instances = std::thread::scope(|scope| {
            [(); 6]
                .map(|()| scope.spawn(send))
                .map(|it| it.join().unwrap())
        });
        assert_eq!(BTreeSet::from(instances).len(), 2);
        assert_eq!(reader.get("/books/7").count("#reviews li"), 3 + round);
    }
}
