//! Runs the real program, and drives it over a socket.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use sqlx::{Connection, SqliteConnection};
use tempfile::TempDir;
use ureq::http::{HeaderMap, Request, Response};
use ureq::{Agent, Body};

/// A server, and one visitor with their cookies.
struct Board {
    process: Child,
    printed: Receiver<String>,
    folder: TempDir,
    url: String,
    cookies: Vec<(String, String)>,
}

struct Reply {
    status: u16,
    headers: HeaderMap,
    text: String,
}

impl Reply {
    fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |it| it.to_str().unwrap())
    }

    fn leads_to(&self) -> (u16, &str) {
        (self.status, self.header("location"))
    }
}

impl Board {
    fn start() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_stack"))
            .env("ADDRESS", "127.0.0.1:0")
            .env("DATABASE", folder.path().join("board.db"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (print, printed) = channel();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        std::thread::spawn(move || lines.try_for_each(|line| print.send(line.unwrap())));
        let url = printed
            .recv()
            .unwrap()
            .rsplit(' ')
            .next()
            .unwrap()
            .to_owned();
        Self {
            process,
            printed,
            folder,
            url,
            cookies: Vec::new(),
        }
    }

    fn signed_in() -> Self {
        let mut board = Self::start();
        let reply = board.post("/en/login", "user=guest&password=secret");
        assert_eq!(reply.leads_to(), (303, "/en"));
        board
    }

    fn open(&mut self, method: &str, path: &str, body: &str) -> Response<Body> {
        let agent = Agent::config_builder()
            .max_redirects(0)
            .http_status_as_error(false);
        let agent = agent
            .timeout_global(Some(Duration::from_secs(30)))
            .proxy(None)
            .build()
            .new_agent();
        let cookies = self
            .cookies
            .iter()
            .map(|(name, value)| format!("{name}={value}"));
        let request = Request::builder()
            .method(method)
            .uri(format!("{}{path}", self.url))
            .header("cookie", Vec::from_iter(cookies).join("; "))
            .header("content-type", "application/x-www-form-urlencoded");
        let response = match method {
            "GET" => agent.run(request.body(()).unwrap()),
            _ => agent.run(request.body(body).unwrap()),
        };
        let response = response.unwrap();
        for cookie in response.headers().get_all("set-cookie") {
            let pair = cookie.to_str().unwrap().split(';').next().unwrap();
            let (name, value) = pair.split_once('=').unwrap();
            self.cookies.retain(|it| it.0 != name);
            self.cookies
                .extend((!value.is_empty()).then(|| (name.into(), value.into())));
        }
        response
    }

    fn send(&mut self, method: &str, path: &str, body: &str) -> Reply {
        let (parts, mut body) = self.open(method, path, body).into_parts();
        let (status, text) = (parts.status.as_u16(), body.read_to_string().unwrap());
        Reply {
            status,
            headers: parts.headers,
            text,
        }
    }

    fn get(&mut self, path: &str) -> Reply {
        self.send("GET", path, "")
    }

    fn post(&mut self, path: &str, body: &str) -> Reply {
        self.send("POST", path, body)
    }

    /// The next span that has this name, in one line with single spaces.
    fn span(&self, name: &str) -> String {
        let lines = std::iter::from_fn(|| self.printed.recv_timeout(Duration::from_secs(30)).ok());
        let lines = lines.map(|line| Vec::from_iter(line.split_whitespace()).join(" "));
        let span = lines.skip_while(|line| *line != format!("Name : {name}"));
        Vec::from_iter(span.take_while(|line| line != "Events:")).join(" ")
    }

    #[tokio::main(flavor = "current_thread")]
    async fn sql(&self, statements: &'static str) {
        let file = self.folder.path().join("board.db");
        let mut db = SqliteConnection::connect(file.to_str().unwrap())
            .await
            .unwrap();
        sqlx::raw_sql(statements).execute(&mut db).await.unwrap();
    }
}

impl Drop for Board {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn links_redirects_and_the_login_page_keep_the_language() {
    let mut board = Board::start();
    assert_eq!(board.get("/").leads_to(), (303, "/en"));
    assert!(
        board
            .get("/fi")
            .text
            .contains(r#"<a href="/fi/write">Kirjoita viesti"#)
    );
    assert_eq!(board.get("/xx").status, 404);

    let login = "/fi/login?next=%2Ffi%2Fwrite";
    assert_eq!(board.get("/fi/write").leads_to(), (303, login));
    assert_eq!(
        board.post(login, "user=guest&password=secret").leads_to(),
        (303, "/fi/write")
    );
    assert_eq!(
        board.post("/fi/write", "text=Hei").leads_to(),
        (303, "/fi/notes/1")
    );
    assert!(board.get("/fi/notes/1").text.contains("Tallennettu."));
    assert_eq!(board.post("/fi/logout", "").leads_to(), (303, "/fi"));
}

#[test]
fn a_session_is_kept_in_the_database_until_its_visitor_signs_out() {
    let mut board = Board::signed_in();
    let page = board.get("/en/write");
    assert_eq!(
        (page.status, page.header("cache-control")),
        (200, "private")
    );

    let stolen = board.cookies.clone();
    board.post("/en/logout", "");
    assert_eq!(board.cookies, []);
    board.cookies = stolen;
    assert_eq!(board.get("/en/write").status, 303);
}

#[test]
fn only_attempts_to_sign_in_are_limited_and_all_languages_share_the_limit() {
    let mut board = Board::start();
    for path in [
        "/en/login",
        "/fi/login",
        "/en/login",
        "/fi/login",
        "/en/login",
    ] {
        assert_eq!(board.post(path, "user=guest&password=guess").status, 422);
    }
    let refused = board.post("/fi/login", "user=guest&password=secret");
    assert_eq!((refused.status, board.cookies.len()), (429, 0));
    assert!(refused.header("retry-after").parse::<u8>().unwrap() <= 60);
    assert_eq!(board.get("/en/login").status, 200);
    assert_eq!(board.post("/en/logout", "").status, 303);
}

#[test]
fn pages_redirects_errors_and_json_have_a_request_id() {
    let mut board = Board::signed_in();
    for path in ["/en", "/", "/api/notes"] {
        assert_eq!(board.get(path).header("x-request-id").len(), 36, "{path}");
    }
    let missing = board.get("/en/notes/7");
    assert_eq!(missing.status, 404);
    assert!(
        missing
            .text
            .contains(&format!("<code>{}</code>", missing.header("x-request-id")))
    );
}

#[test]
fn a_refused_form_is_rolled_back() {
    let mut board = Board::signed_in();
    assert_eq!(board.post("/en/write", "text=Lost+cat").status, 303);
    let refused = board.post("/en/write", "text=Lost+cat");
    assert!(refused.status == 422 && refused.text.contains("on the board already"));
    assert_eq!(
        board.get("/api/notes").text,
        r#"[{"id":1,"author":"guest","text":"Lost cat"}]"#
    );
}

#[test]
fn a_commit_that_fails_gives_an_error_and_neither_a_message_nor_an_event() {
    let mut board = Board::signed_in();
    // SQLite checks a deferred key only at the commit.
    board.sql(
        "CREATE TABLE orphans (user REFERENCES users DEFERRABLE INITIALLY DEFERRED);
         CREATE TRIGGER spoil AFTER INSERT ON notes WHEN NEW.text = 'Spoilt'
         BEGIN INSERT INTO orphans VALUES ('nobody'); END;",
    );
    let events = board.open("GET", "/api/events", "");
    assert_eq!(events.headers()["content-type"], "text/event-stream");

    assert_eq!(board.post("/en/write", "text=Spoilt").status, 500);
    let home = board.get("/en").text;
    assert!(
        home.contains("no notes yet") && !home.contains("Saved"),
        "{home}"
    );

    assert_eq!(board.post("/en/write", "text=Sound").status, 303);
    let first = BufReader::new(events.into_body().into_reader())
        .lines()
        .next();
    assert_eq!(
        first.unwrap().unwrap(),
        r#"data: {"id":1,"author":"guest","text":"Sound"}"#
    );
}

#[test]
fn the_json_and_the_events_are_401_for_an_anonymous_caller() {
    let mut board = Board::start();
    for path in ["/api/notes", "/api/events"] {
        let reply = board.get(path);
        assert_eq!(
            (reply.status, reply.header("www-authenticate")),
            (401, "Session")
        );
    }
}

#[test]
fn spans_and_counts_go_by_route() {
    let mut board = Board::start();
    for path in ["/en/notes/1", "/fi/notes/2", "/en/nowhere"] {
        board.get(path);
    }
    board.send("DELETE", "/en/login", "");

    let span = board.span("GET /:lang/notes/:id");
    for expected in [
        "Kind : Server",
        r#"url.scheme: String(Owned("http"))"#,
        "status_code: I64(404)",
    ] {
        assert!(span.contains(expected), "{expected} is not in {span}");
    }
    assert!(
        board
            .span("DELETE /:lang/login")
            .contains("status_code: I64(405)")
    );

    let counts = board.get("/metrics").text;
    for expected in [
        r#"{route="/:lang/notes/:id",status="404"} 2"#,
        r#"{route="none",status="404"} 1"#,
        r#"{route="/:lang/login",status="405"} 1"#,
    ] {
        assert!(counts.contains(expected), "{expected} is not in {counts}");
    }
}
