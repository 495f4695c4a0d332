use axum::response::IntoResponse;
use axum_extra::extract::cookie::{Cookie, Key, SignedCookieJar};

use crate::support::{HOSTILE, Reply, Shop, Visitor, encode};

fn sign_in(visitor: &mut Visitor, next: &str) -> Reply {
    visitor.post(
        "/login",
        &[("user", "admin"), ("password", "admin"), ("next", next)],
    )
}

#[test]
fn a_stranger_signs_in_and_comes_back() {
    let shop = Shop::start();
    for url in [
        "/account",
        "/account?a=1&b=%2F",
        "/admin",
        "/admin/help",
        "/admin/books/3/edit",
    ] {
        let mut visitor = shop.visitor();
        let login = format!("/login?next={}", encode(url));
        assert_eq!(visitor.get(url).redirect(), (303, &*login));

        let form = visitor.get(&login);
        let fields = "form[method=post][action='/login'] input";
        assert_eq!(
            form.attributes(fields, "name"),
            ["user", "password", "next"]
        );
        let next = form.attributes("[name=next]", "value")[0];
        assert_eq!(sign_in(&mut visitor, next).redirect(), (303, url));
        assert_eq!(visitor.get(url).status, 200);
    }
}

#[test]
fn a_wrong_name_or_password_signs_nobody_in() {
    let shop = Shop::start();
    for (user, password) in [
        ("admin", "reader"),
        ("admin", ""),
        ("nobody", "admin"),
        ("nobody", "reader"),
        ("", ""),
    ] {
        let mut visitor = shop.visitor();
        let reply = visitor.post(
            "/login",
            &[("user", user), ("password", password), ("next", "/admin")],
        );
        assert!(visitor.cookies.is_empty(), "{user} with {password}");

        assert_eq!(reply.status, 422);
        assert!(reply.text("[role=alert]").contains("do not match"));
        assert_eq!(reply.attributes("main input", "value"), [user, "/admin"]);
    }
}

#[test]
fn a_wrong_password_is_nowhere_in_the_page() {
    let fields = [("user", "admin"), ("password", "hunter2")];
    let reply = Shop::start().visitor().post("/login", &fields);
    assert_eq!(
        reply.attributes("[aria-invalid=true]", "name"),
        ["password"]
    );
    assert!(!reply.body.contains("hunter2"));
}

#[test]
fn next_never_leads_off_the_site() {
    let shop = Shop::start();
    let rows = [
        ("", "/account"),
        ("https://elsewhere.invalid/", "/account"),
        ("//elsewhere.invalid", "/account"),
        ("/\\elsewhere.invalid", "/account"),
        (" /\t/elsewhere.invalid", "/account"),
        ("javascript:alert(1)", "/account"),
        ("/..//elsewhere.invalid", "/.//elsewhere.invalid"),
        ("/a\r\nSet-Cookie: b=c", "/aSet-Cookie:%20b=c"),
        ("/é", "/%C3%A9"),
    ];
    for (next, location) in rows {
        assert_eq!(
            sign_in(&mut shop.visitor(), next).redirect(),
            (303, location),
            "{next:?}"
        );
    }
}

#[test]
fn a_hostile_next_stays_text_in_the_form() {
    let page = Shop::start()
        .visitor()
        .get(&format!("/login?next={}", encode(HOSTILE)));
    assert_eq!(page.attributes("[name=next]", "value"), [HOSTILE]);
    assert_eq!(page.count("img"), 0);
}

#[test]
fn the_cookie_is_hidden_from_scripts_and_other_sites_and_expires() {
    let reply = sign_in(&mut Shop::start().visitor(), "/");
    for attribute in ["HttpOnly", "SameSite=Lax", "Max-Age=604800"] {
        assert!(
            reply.header("set-cookie").contains(attribute),
            "{attribute}"
        );
    }
}

#[test]
fn a_tampered_cookie_is_no_session() {
    let shop = Shop::start();
    let real = shop.signed_in("reader").cookies["session"].clone();
    let of_another_shop = Shop::start().signed_in("admin").cookies["session"].clone();
    let forgeries = [
        &real.replace("reader", "admin"),
        &real[1..],
        &of_another_shop,
        "1.99999999999.admin",
        "%ff",
        "",
    ];
    for forged in forgeries {
        let mut visitor = shop.visitor();
        visitor.cookies.insert("session".into(), forged.into());
        assert_eq!(visitor.get("/account").status, 303, "{forged}");
        assert_eq!(visitor.get("/admin").status, 303, "{forged}");
    }
}

#[test]
fn a_well_signed_cookie_counts_only_while_live_and_of_this_version() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("shop.db");
    let shop = Shop::on_database(&file);
    let db = rusqlite::Connection::open(&file).unwrap();
    let key: Vec<u8> = db
        .query_row("SELECT key FROM cookie_key", [], |row| row.get(0))
        .unwrap();

    let rows = [
        ("1.99999999999.admin", 200),
        ("1.1000.admin", 303),
        ("2.99999999999.admin", 303),
        ("1.99999999999.nobody", 303),
    ];
    for (value, status) in rows {
        let signed = SignedCookieJar::new(Key::from(&key))
            .add(Cookie::new("session", value))
            .into_response();
        let (name, signed) = signed.headers()["set-cookie"]
            .to_str()
            .unwrap()
            .split_once('=')
            .unwrap();
        let mut visitor = shop.visitor();
        visitor.cookies.insert(name.into(), signed.into());
        assert_eq!(visitor.get("/account").status, status, "{value}");
    }
}

#[test]
fn signing_out_ends_the_session() {
    let shop = Shop::start();
    let mut reader = shop.signed_in("reader");
    assert_eq!(
        reader
            .get("/account")
            .count("form[method=post][action='/logout']"),
        1
    );
    assert_eq!(reader.get("/logout").status, 405);
    assert_eq!(reader.post("/logout", &[]).redirect(), (303, "/"));
    assert_eq!(reader.get("/account").status, 303);
}

#[test]
fn posts_from_other_sites_are_refused() {
    let shop = Shop::start();
    let mut admin = shop.signed_in("admin");
    for (name, value) in [
        ("origin", "https://elsewhere.invalid"),
        ("origin", "null"),
        ("sec-fetch-site", "cross-site"),
    ] {
        admin.headers = vec![(name, value.into())];
        assert_eq!(sign_in(&mut admin, "/").status, 403, "{value}");
        assert_eq!(admin.post("/logout", &[]).status, 403, "{value}");
        assert_eq!(
            admin
                .post("/admin/books/7/edit", &[("title", "Forged")])
                .status,
            403,
            "{value}"
        );
    }
    assert_eq!(admin.get("/books/7").text("main h1"), "Dracula");

    admin.headers = vec![("origin", format!("http://{}", shop.address))];
    assert_eq!(admin.post("/logout", &[]).status, 303);
}
