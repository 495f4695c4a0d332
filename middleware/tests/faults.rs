//! A real process gets SIGTERM under load, with hang-ups and repeated posts.
//!
//! The server is this test's own binary, started again with `FAULTS_DATABASE` set.
#![cfg(unix)]

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;
use std::{env, io, thread};

use rusqlite::Connection;
use rustix::process::{Pid, Signal, kill_process};
use tokio::signal::unix::{SignalKind, signal};
use tower_nav::server::HttpService;
use tower_nav::{BoxError, Html, Route, Router, Submission};
use tower_nav_middleware::dedupe::DedupeLayer;

const CLIENTS: u64 = 16;
/// How many actions have begun when the signal is sent.
const BEFORE_SIGNAL: usize = 200;

/// The action writes, waits as the form says, and writes again.
#[tokio::main]
async fn serve(database: &str) -> Result<(), BoxError> {
    let db = Connection::open(database)?;
    db.execute_batch("PRAGMA synchronous = OFF; CREATE TABLE halves (id TEXT, half INTEGER)")?;
    let db = Arc::new(Mutex::new(db));
    let route = Route::<Html>::without_page().action(async move |_, form: Submission| {
        let (id, millis) = (
            form.value("id").unwrap(),
            form.value("millis").unwrap().parse()?,
        );
        let write = |half: u8| {
            db.lock()
                .unwrap()
                .execute("INSERT INTO halves VALUES (?, ?)", (id, half))
        };
        write(1)?;
        println!("begun");
        tokio::time::sleep(Duration::from_millis(millis)).await;
        write(2)?;
        Ok(())
    });
    let once = DedupeLayer::new(|_| Ok(Some("ada".into())));
    let router = Router::builder()
        .action_layer(once)
        .route("/", route)
        .build()?;

    let mut terminate = signal(SignalKind::terminate())?;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
    println!("\nlistening on {}", listener.local_addr()?);
    let app = axum::Router::new().fallback_service(HttpService::new(router.clone()));
    axum::serve(listener, app)
        .with_graceful_shutdown(async move { _ = terminate.recv().await })
        .await?;
    Ok(tokio::time::timeout(Duration::from_secs(60), router.actions_ended()).await?)
}

fn post(address: &str, id: &str, millis: u64) -> io::Result<TcpStream> {
    let body = format!("_tower_nav_key={id}&id={id}&millis={millis}");
    let mut stream = TcpStream::connect(address)?;
    let head = "POST / HTTP/1.1\r\nhost: a\r\nconnection: close\r\ncontent-type: application/x-www-form-urlencoded";
    stream
        .write_all(format!("{head}\r\ncontent-length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    Ok(stream)
}

/// Until the server is gone. It reports each id that was answered with a success.
fn client(address: &str, seed: u64, succeeded: &mpsc::Sender<String>) -> io::Result<()> {
    let mut random = fastrand::Rng::with_seed(seed);
    for number in 0.. {
        let (id, millis) = (format!("{seed}-{number}"), random.u64(1..20));
        // This is open while the others are answered, and its action outlasts them all.
        let _abandoned = post(address, &format!("{id}-abandoned"), 200)?;
        let mut copies = [(); 3].map(|()| post(address, &id, millis));
        random.shuffle(&mut copies);
        for copy in copies.into_iter().take(random.usize(1..=3)) {
            let mut answer = String::new();
            copy?.read_to_string(&mut answer)?;
            if answer.starts_with("HTTP/1.1 303") {
                succeeded.send(id.clone()).unwrap();
            }
        }
    }
    Ok(())
}

#[test]
fn after_sigterm_every_action_that_began_is_whole_and_once() {
    if let Ok(database) = env::var("FAULTS_DATABASE") {
        return serve(&database).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let database = folder.path().join("faults.db");
    let mut server = Command::new(env::current_exe().unwrap())
        .arg("--nocapture")
        .env("FAULTS_DATABASE", &database)
        .stdout(Stdio::piped())
        // It has a line for each 503, once many actions have been abandoned.
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(server.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let address = lines
        .find_map(|it| Some(it.strip_prefix("listening on ")?.to_owned()))
        .unwrap();

    let (report, succeeded) = mpsc::channel();
    thread::scope(|scope| {
        for seed in 0..CLIENTS {
            let (address, report) = (&address, &report);
            scope.spawn(move || client(address, seed, report));
        }
        lines.nth(BEFORE_SIGNAL).unwrap();
        kill_process(Pid::from_child(&server), Signal::TERM).unwrap();
        lines.for_each(drop);
    });
    assert!(server.wait().unwrap().success());

    let db = Connection::open(database).unwrap();
    let mut query = db
        .prepare("SELECT id, group_concat(half ORDER BY rowid) FROM halves GROUP BY id")
        .unwrap();
    let rows = query.query_map([], |row| {
        Ok((row.get::<_, String>(0)?, row.get::<_, String>(1)?))
    });
    let mut stored = BTreeSet::new();
    for (id, halves) in rows.unwrap().map(Result::unwrap) {
        assert_eq!(halves, "1,2", "{id}");
        stored.insert(id);
    }
    let succeeded = BTreeSet::from_iter(succeeded.try_iter());
    assert!(stored.len() > BEFORE_SIGNAL && !succeeded.is_empty() && succeeded.is_subset(&stored));
}
