//! Starting and stopping.

use std::ffi::OsStr;
use std::fs;
use std::net::TcpListener;
use std::process::Stdio;

use crate::support::{Shop, command};

#[track_caller]
fn assert_refused(setting: &str, value: impl AsRef<OsStr>, reason: &str) {
    let output = command()
        .env(setting, &value)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{error}");
    for part in [setting, value.as_ref().to_str().unwrap(), reason] {
        assert!(error.contains(part), "`{part}` is not in: {error}");
    }
}

#[test]
fn a_bad_address_is_named() {
    assert_refused("BOOKSHOP_ADDR", "3000", "invalid socket address");
    assert_refused("BOOKSHOP_ADDR", "127.0.0.1:99999", "invalid port");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    assert_refused(
        "BOOKSHOP_ADDR",
        taken.local_addr().unwrap().to_string(),
        "cannot listen",
    );
}

#[test]
fn a_bad_database_is_named_and_left_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name| folder.path().join(name);
    let create = |name, sql| {
        rusqlite::Connection::open(file(name))
            .unwrap()
            .execute_batch(sql)
            .unwrap()
    };
    fs::write(file("notes.txt"), "Not a database. ".repeat(100)).unwrap();
    create("newer.db", "PRAGMA user_version = 4");
    create("other.db", "CREATE TABLE ledger (sum)");

    let rows = [
        ("no/such/folder.db", "unable to open"),
        ("notes.txt", "not a database"),
        ("newer.db", "version is 4"),
        ("other.db", "not the bookshop's"),
    ];
    for (name, reason) in rows {
        let before = fs::read(file(name)).ok();
        assert_refused("BOOKSHOP_DB", file(name), reason);
        assert_eq!(fs::read(file(name)).ok(), before, "{name}");
    }
}

#[test]
fn a_missing_web_folder_is_named() {
    assert_refused("BOOKSHOP_WEB", "no/such/folder", "not a folder");
}

#[test]
fn the_browser_half_is_compressed_and_cached_under_names_that_follow_its_content() {
    assert_eq!(Shop::start().visitor().get("/").count("script[src]"), 0);

    let [first, same, other] = ["one", "one", "two"].map(|content| {
        let folder = tempfile::tempdir().unwrap();
        for file in ["bookshop.js", "bookshop_bg.wasm"] {
            fs::write(folder.path().join(file), content.repeat(100)).unwrap();
        }
        let shop = Shop::run(command().env("BOOKSHOP_WEB", folder.path()));
        let mut visitor = shop.visitor();
        let start = visitor.get("/").attributes("script", "src")[0].to_owned();
        assert!(visitor.get(&start).body.contains("./bookshop.js"));
        assert_eq!(visitor.get("/assets/bookshop.js").body, content.repeat(100));

        let module = start.replace("start.js", "bookshop_bg.wasm");
        let reply = visitor.get(&module);
        assert_eq!(reply.header("content-type"), "application/wasm");
        assert!(reply.header("cache-control").contains("immutable"));
        for path in [&module, "/books"] {
            let request = ureq::get(format!("http://{}{path}", shop.address));
            let reply = request.header("accept-encoding", "gzip").call().unwrap();
            assert_eq!(reply.headers()["content-encoding"], "gzip");
        }
        start
    });
    assert!(first == same && first != other);
}

#[cfg(unix)]
#[test]
fn a_request_in_flight_is_answered_before_the_shop_stops() {
    use std::io::{Read, Write};
    use std::net::TcpStream;

    use rustix::process::Signal;

    for signal in [Signal::INT, Signal::TERM] {
        let mut shop = Shop::start();
        let body = "user=reader&password=reader";
        let mut stream = TcpStream::connect(&shop.address).unwrap();
        let head = format!(
            "POST /login HTTP/1.1\r\nhost: shop\r\nexpect: 100-continue\r\ncontent-length: {}\r\n\
             content-type: application/x-www-form-urlencoded\r\n\r\n",
            body.len()
        );
        stream.write_all(head.as_bytes()).unwrap();
        // This comes once the handler is waiting for the body.
        let mut go_ahead = [0; 25];
        stream.read_exact(&mut go_ahead).unwrap();
        assert_eq!(&go_ahead, b"HTTP/1.1 100 Continue\r\n\r\n");

        shop.signal(signal);
        crate::support::wait_until("it stops listening", || {
            TcpStream::connect(&shop.address).is_err()
        });

        stream.write_all(body.as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        assert!(
            reply.starts_with("HTTP/1.1 303") && reply.contains("session="),
            "{reply}"
        );
        assert!(shop.exit_status().success());
    }
}

#[cfg(unix)]
#[test]
fn by_the_time_it_stops_the_log_has_traces_and_both_sides_page_views() {
    let log = tempfile::NamedTempFile::new().unwrap();
    let mut shop = Shop::run(
        command()
            .env("RUST_LOG", "info")
            .stderr(log.reopen().unwrap()),
    );
    shop.visitor().get("/books/7");
    let events = serde_json::json!([{ "url": "/books\nforged", "page_view": true }]);
    assert_eq!(
        shop.visitor()
            .send_json("POST", "/analytics", &events)
            .status,
        204
    );
    shop.signal(rustix::process::Signal::TERM);
    assert!(shop.exit_status().success());

    let log = fs::read_to_string(log).unwrap();
    for part in [
        "GET /books/:id",
        r#"side="server" page_views=["/books/7"]"#,
        r#"side="browser" page_views=["/books\nforged"]"#,
    ] {
        assert!(log.contains(part), "`{part}` is not in: {log}");
    }
}
