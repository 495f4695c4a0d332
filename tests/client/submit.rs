//! Submitting a form.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::mpsc;
use std::time::Duration;

use tower_nav::{
    Invalid, Layout, NavigationError, Redirect, Route, Router, RouterBuilder, Submission,
};

use crate::rig::{Client, Gate, Log, NONE};

/// A counter, which a layout shows and an action raises. A slow action waits for the gate first.
#[derive(Clone)]
struct App {
    count: Arc<AtomicU32>,
    is_slow: bool,
    gate: Gate,
    log: Log,
}

impl App {
    fn new() -> Self {
        let (count, log) = Default::default();
        Self {
            count,
            is_slow: true,
            gate: Gate::new(),
            log,
        }
    }

    fn router(&self) -> RouterBuilder<String> {
        let (app, count, log) = (self.clone(), self.count.clone(), self.log.clone());
        let action = async move |_, form: Submission| {
            if form.value("title") == Some("") {
                return Err(Invalid::field("title", "Blank.").into());
            }
            if form.value("fail").is_some() {
                return Err(NavigationError::not_found().into());
            }
            if app.is_slow {
                app.gate.wait("action").await;
            }
            app.count.fetch_add(1, SeqCst);
            Ok(form.value("to").map(Redirect::to))
        };
        let fetched = self.count.clone();
        let page = Route::fetch(async move |_| Ok(fetched.load(SeqCst))).show(|nav, count| {
            let error = nav.submission().error("title").unwrap_or("-");
            format!("{} {count} {error}", nav.location())
        });
        let layout = Layout::fetch(async move |_| Ok(count.load(SeqCst)));
        Router::builder()
            .before(async move |nav| {
                let fresh = if nav.skips_caches() { " fresh" } else { "" };
                log.push(format!("{:?} {}{fresh}", nav.cause(), nav.location()));
                Ok(())
            })
            .layout(layout.show(|frame, content| format!("{}({content})", frame.data())))
            .route("/", page.clone())
            .route("/other", page.clone())
            .route("/form", page.action(action.clone()))
            .route("/like", Route::without_page().action(action))
            .error_view(tower_nav::StatusCode::NOT_FOUND, |_, _| "gone".to_owned())
    }

    fn at(&self, url: &str) -> Client {
        let client = Client::start_at(url, self.router(), |builder| builder);
        self.log.take();
        client
    }

    fn quick() -> Self {
        Self {
            is_slow: false,
            ..Self::new()
        }
    }
}

fn submit<const N: usize>(client: &mut Client, url: &str, form: [(&str, &str); N]) -> &'static str {
    client.run(|navigator| navigator.submit(url, form))
}

fn entries(client: &Client) -> Vec<String> {
    client
        .history
        .entries()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn a_success_shows_fresh_layouts_and_adds_an_entry_only_for_another_page() {
    let app = App::quick();
    let mut client = app.at("/form");
    assert_eq!(submit(&mut client, "/form", []), "Redirected");
    assert_eq!(client.view(), "1(/form 1 -)");
    assert_eq!(
        submit(&mut client, "/form", [("to", "/other")]),
        "Redirected"
    );
    assert_eq!(client.view(), "2(/other 2 -)");
    client.push("/");

    assert_eq!(entries(&client), ["/form", "/other", "/"]);
    assert_eq!(
        app.log.take(),
        [
            "Submit /form fresh",
            "Refresh /form fresh",
            "Submit /form fresh",
            "Push /other fresh",
            "Push /"
        ]
    );
}

#[test]
fn back_forward_and_a_refresh_never_send_it_again() {
    let app = App::quick();
    let mut client = app.at("/");
    submit(&mut client, "/form", []);
    client.run(|navigator| navigator.refresh());
    client.traverse(-1);
    client.navigator.preload("/form");
    client.traverse(1);
    assert_eq!(client.view(), "1(/form 1 -)");
}

#[test]
fn a_refused_form_adds_no_entry_and_an_error_page_does() {
    let mut client = App::new().at("/");
    assert_eq!(submit(&mut client, "/form", [("title", "")]), "Shown");
    assert_eq!(client.view(), "0(/form 0 Blank.)");
    assert_eq!(client.navigator.state().page().unwrap().status(), 422);
    assert_eq!(entries(&client), ["/"]);

    assert_eq!(submit(&mut client, "/like", [("fail", "")]), "Shown");
    assert_eq!(client.view(), "0(gone)");
    assert_eq!(entries(&client), ["/", "/like"]);
}

#[test]
fn a_route_without_a_page_leads_back_to_the_displayed_one() {
    let mut client = App::quick().at("/other?a=b");
    assert_eq!(submit(&mut client, "/like", []), "Redirected");
    assert_eq!(client.view(), "1(/other?a=b 1 -)");
    assert_eq!(entries(&client), ["/other?a=b"]);
}

#[test]
fn it_asks_no_leave_guard_and_is_not_lost_to_a_fragment_or_a_slash() {
    let mut client = App::quick().at("/form");
    let _guard = client.navigator.add_leave_guard(async |_, _| false);
    assert_eq!(
        submit(&mut client, "/form#top", [("to", "/form")]),
        "Redirected"
    );
    assert_eq!(
        submit(&mut client, "/form/", [("to", "/other")]),
        "Redirected"
    );
    assert_eq!(client.view(), "2(/other 2 -)");
}

#[test]
fn a_page_without_an_action_refuses_it() {
    let app = App::new();
    let mut client = app.at("/");
    for url in ["/other", "/nowhere", "https://elsewhere.example/form"] {
        assert_eq!(submit(&mut client, url, []), "Failed", "{url}");
    }
    assert_eq!(app.log.take(), NONE);
    assert_eq!(client.view(), "0(/ 0 -)");
}

#[test]
fn nothing_that_was_preloaded_before_the_action_ended_is_shown() {
    let app = App::new();
    let mut client = app.at("/form");
    client.navigator.preload("/other");
    let mut submitting = client.navigator.submit("/form", [("to", "/other")]);
    client.navigator.preload("/other");
    client.settle();
    app.gate.release(0, ());
    assert_eq!(client.kind(&mut submitting), "Redirected");
    assert_eq!(client.view(), "1(/other 1 -)");
}

#[test]
fn an_action_that_is_overtaken_ends_and_the_page_is_refreshed() {
    let app = App::new();
    let mut client = app.at("/form");
    let mut submitting = client.navigator.submit("/form", [("to", "/")]);
    client.settle();
    assert_eq!(client.push("/other"), "Shown");
    assert_eq!(client.kind(&mut submitting), "Superseded");
    assert_eq!(client.view(), "0(/other 0 -)");

    app.gate.release(0, ());
    assert_eq!(client.view(), "1(/other 1 -)");
    assert_eq!(entries(&client), ["/form", "/other"]);
}

#[test]
fn that_refresh_does_not_take_away_the_messages_of_a_later_form() {
    let app = App::new();
    let mut client = app.at("/form");
    assert_eq!(submit(&mut client, "/form", []), "Pending");
    submit(&mut client, "/form", [("title", "")]);
    app.gate.release(0, ());
    assert_eq!(client.view(), "0(/form 0 Blank.)");
    client.push("/other");
    assert_eq!(client.view(), "1(/other 1 -)");
}

#[test]
fn an_action_outlives_its_navigator() {
    let (gate, (end, ended)) = (Gate::<()>::new(), mpsc::channel());
    let waiting = gate.clone();
    let route = Route::show(|_| String::new()).action(async move |_, ()| {
        waiting.wait("action").await;
        Ok(end.send(())?)
    });
    let mut client = Client::start(Router::builder().route("/", route));
    assert_eq!(submit(&mut client, "/", []), "Pending");
    client.navigator.stop();
    client.settle();
    assert!(!client.is_running());

    gate.release(0, ());
    ended.recv_timeout(Duration::from_secs(60)).unwrap();
}
