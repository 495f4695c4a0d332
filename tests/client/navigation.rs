use std::task::{Context, Poll};

use futures_util::FutureExt;
use tower::util::MapRequestLayer;
use tower_nav::navigator::{Change, Completion, Entry, History, MemoryHistory, Screen};
use tower_nav::{
    BoxError, Cancel, Location, NavigationError, NavigationRequest, Navigator, Page, Redirect,
    Route, Router, StatusCode,
};

use crate::rig::{Client, Gate, Log, NONE, echo, site};

fn logging_site(log: &Log) -> tower_nav::RouterBuilder<String> {
    let log = log.clone();
    site().before(async move |nav| {
        log.push(format!(
            "{:?} {} from {}",
            nav.cause(),
            nav.location(),
            nav.referrer().unwrap_or("-")
        ));
        Ok(())
    })
}

#[test]
fn every_kind_of_navigation_goes_through_the_filters() {
    let log = Log::default();
    let mut client = Client::start(logging_site(&log));
    client.push("/a");
    client.push("/a?q=1");
    client.run(|it| it.replace("/b?q=1"));
    client.traverse(-1);
    client.run(Navigator::forward);
    client.run(Navigator::refresh);
    assert_eq!(
        log.take(),
        [
            "Load / from -",
            "Push /a from /",
            "Push /a?q=1 from /a",
            "Replace /b?q=1 from /a?q=1",
            "Traverse /a from /b?q=1",
            "Traverse /b?q=1 from /a",
            "Refresh /b?q=1 from /b?q=1",
        ]
    );
    assert_eq!(client.stack(), "/ /a [/b?q=1]");

    client.push("?q=2");
    client.traverse(-1);
    assert_eq!(log.take()[1], "Traverse /b?q=1 from /b?q=2");
}

#[test]
fn a_push_drops_the_entries_ahead_and_one_to_the_current_url_adds_none() {
    let mut client = Client::start(site());
    client.visit(&["/a", "/b", "/b"]);
    assert_eq!(client.stack(), "/ /a [/b]");
    assert_eq!(client.run(|it| it.go(-2)), "Shown");
    client.push("/c");
    assert_eq!(client.stack(), "/ [/c]");
}

#[test]
fn changing_only_the_url_runs_nothing() {
    let log = Log::default();
    let mut client = Client::start(logging_site(&log));
    log.take();
    assert_eq!(client.run(|it| it.replace_url("?q=1")), "Shown");
    assert_eq!(client.run(|it| it.push_url("?q=2")), "Shown");
    assert_eq!(
        (client.stack().as_str(), client.view().as_str()),
        ("/?q=1 [/?q=2]", "/")
    );
    assert_eq!(client.navigator.state().location().as_str(), "/?q=2");
    assert_eq!(log.take(), NONE);

    client.run(Navigator::refresh);
    assert_eq!(client.view(), "/?q=2");
}

struct Recorder(Log);

impl Screen<String> for Recorder {
    fn show(&mut self, page: &Page<String>, location: &Location, change: Change) {
        self.0
            .push(format!("{change:?} {location}: {}", page.view()));
    }

    fn failed(&mut self, error: &NavigationError) {
        self.0.push(format!("failed {}", error.status().as_u16()));
    }
}

#[test]
fn moving_between_fragments_keeps_the_page() {
    let log = Log::default();
    let mut client = Client::start_at("/a", site(), |it| it.screen(Recorder(log.clone())));
    client.push("#end");
    client.traverse(-1);
    assert_eq!(
        log.take(),
        [
            "Page(Load) /a: /a",
            "Fragment(Push) /a#end: /a",
            "Fragment(Traverse) /a: /a"
        ]
    );
}

#[test]
fn going_past_the_end_of_the_history_is_cancelled() {
    let mut client = Client::start(site());
    client.push("/a");
    for delta in [1, -2, i64::MAX, i64::MIN] {
        assert_eq!(client.run(|it| it.go(delta)), "Cancelled");
        assert_eq!(client.stack(), "/ [/a]");
    }
}

#[test]
fn quick_backs_add_up_as_far_as_the_history_goes() {
    let mut client = Client::start(site());
    client.visit(&["/a", "/b"]);
    let navigations = [(); 4].map(|()| client.navigator.back());
    let kinds = navigations.map(|mut it| client.kind(&mut it));
    assert_eq!(kinds, ["Superseded", "Superseded", "Superseded", "Shown"]);
    assert_eq!(client.stack(), "[/] /a /b");
}

#[test]
fn the_old_page_and_url_stay_until_the_new_page_is_ready() {
    let gate = Gate::new();
    let mut client = Client::start(site().route("/slow", gate.route()));
    let mut slow = client.navigator.push("/slow");
    assert_eq!(client.kind(&mut slow), "Pending");
    assert_eq!(
        (client.view().as_str(), client.stack().as_str()),
        ("/", "[/]")
    );
    assert_eq!(
        client.navigator.state().pending().unwrap().as_str(),
        "/slow"
    );

    gate.open();
    assert_eq!(client.kind(&mut slow), "Shown");
    assert_eq!(
        (client.view().as_str(), client.stack().as_str()),
        ("/slow", "/ [/slow]")
    );
    assert_eq!(client.navigator.state().pending(), None);
}

#[test]
fn the_newest_navigation_wins_even_if_it_leads_to_the_displayed_page() {
    let gate = Gate::new();
    let mut client = Client::start(site().route("/slow", gate.route()));
    let mut slow = client.navigator.push("/slow");
    client.settle();
    assert_eq!(client.push("/"), "Shown");
    assert_eq!(client.kind(&mut slow), "Superseded");
    assert_eq!(gate.waiting(), NONE, "its fetch is dropped at once");
    assert_eq!(client.stack(), "[/]");
}

#[test]
fn a_step_that_navigates_is_overtaken_and_cannot_show_redirect_or_report() {
    for ending in ["show", "redirect", "fail", "wait"] {
        let log = Log::default();
        let route = echo().before(async move |nav| {
            let navigation = nav.get::<Navigator<String>>()?.push("/other");
            match ending {
                "redirect" => Err(Redirect::to("/wrong").into()),
                "fail" => Err("too late".into()),
                "wait" => panic!("awaited its own successor: {:?}", navigation.await),
                _ => Ok(()),
            }
        });
        let router = site().route("/step", route).inspect_errors(log.with(|log| {
            move |_: &NavigationRequest, error: &NavigationError| log.push(error.to_string())
        }));
        let mut client = Client::start(router);
        assert_eq!(client.push("/step"), "Superseded");
        assert_eq!(
            (client.view().as_str(), client.stack().as_str()),
            ("/other", "/ [/other]")
        );
        assert_eq!(log.take(), NONE);
    }
}

#[test]
fn a_cancel_or_an_unhandled_failure_leaves_the_page_and_the_history() {
    let log = Log::default();
    let router = site()
        .route("/cancel", echo().before(async |_| Err(Cancel.into())))
        .route("/fail", echo().before(async |_| Err("no network".into())));
    let mut client = Client::start_at("/", router, |it| it.screen(Recorder(log.clone())));
    assert_eq!(
        [client.push("/cancel"), client.push("/fail")],
        ["Cancelled", "Failed"]
    );
    assert_eq!(client.stack(), "[/]");
    assert_eq!(log.take(), ["Page(Load) /: /", "failed 500"]);
    assert_eq!(client.push("/a"), "Shown");
}

#[test]
fn an_error_page_is_shown_at_the_url_that_failed() {
    let router = site().error_view(StatusCode::NOT_FOUND, |_, error| error.message().to_owned());
    let mut client = Client::start(router);
    assert_eq!(client.push("/no/such"), "Shown");
    assert_eq!(
        (client.view().as_str(), client.stack().as_str()),
        ("Not Found", "/ [/no/such]")
    );
}

#[test]
fn a_target_off_the_site_fails_and_names_it() {
    let mut client = Client::start(site());
    let navigation = client.navigator.push("//elsewhere.test/a");
    client.settle();
    let Some(Completion::Failed(error)) = navigation.now_or_never() else {
        panic!("did not fail")
    };
    assert!(error.to_string().contains("//elsewhere.test/a"), "{error}");
    assert_eq!(
        (client.stack().as_str(), client.history.left_for()),
        ("[/]", None)
    );
}

#[test]
fn the_base_path_is_in_every_history_entry() {
    let old = echo().before(async |_| Err(Redirect::to("/new").into()));
    let mut client = Client::start_at("/app/", site().base("/app").route("/old", old), |it| it);
    client.visit(&["/a", "b", "/old"]);
    client.run(|it| it.push(Location::parse("/app/whole").unwrap()));
    assert_eq!(client.stack(), "/app/ /app/a /app/b /app/new [/app/whole]");
}

#[test]
fn a_rewritten_url_stays_in_the_history_as_asked_for() {
    let rewrite =
        MapRequestLayer::new(|nav: NavigationRequest| nav.rewrite("/inner".parse().unwrap()));
    let mut client = Client::on(
        MemoryHistory::default(),
        site().build().unwrap().wrap(rewrite),
        |it| it,
    );
    client.push("/outer");
    assert_eq!(
        (client.view().as_str(), client.stack().as_str()),
        ("/inner", "/ [/outer]")
    );
}

struct ReadOnly(MemoryHistory);

impl History for ReadOnly {
    fn current(&self) -> Entry {
        self.0.current()
    }

    fn push(&mut self, _: &Location) -> Result<(), BoxError> {
        Err("too many calls".into())
    }

    fn replace(&mut self, _: &Location) -> Result<(), BoxError> {
        Err("too many calls".into())
    }

    fn go(&mut self, delta: i64) {
        self.0.go(delta);
    }

    fn poll_traversal(&mut self, cx: &mut Context<'_>) -> Poll<Entry> {
        self.0.poll_traversal(cx)
    }

    fn leave(&mut self, url: &str, replace: bool) {
        self.0.leave(url, replace);
    }
}

#[test]
fn a_history_write_that_fails_is_reported_and_breaks_nothing() {
    let log = Log::default();
    let router = site().inspect_errors(log.with(|log| {
        move |_: &NavigationRequest, error: &NavigationError| log.push(error.to_string())
    }));
    let mut client = Client::start_at("/", router, |it| {
        it.history(ReadOnly(MemoryHistory::default()))
    });
    assert_eq!([client.push("/a"), client.push("/b")], ["Shown", "Shown"]);
    assert_eq!(client.view(), "/b");
    assert!(log.take()[0].contains("history could not be written: too many calls"));
}

#[test]
fn stopping_cancels_what_is_in_flight_and_all_that_follows() {
    let gate = Gate::new();
    let mut client = Client::start(site().route("/slow", gate.route()));
    let mut slow = client.navigator.push("/slow");
    client.settle();
    client.navigator.stop();
    assert_eq!(client.kind(&mut slow), "Cancelled");
    assert!(!client.is_running());
    assert_eq!((client.push("/a"), gate.waiting().len()), ("Cancelled", 0));
}

#[tokio::test(flavor = "multi_thread")]
async fn navigations_from_many_threads_each_complete_and_the_page_agrees_with_the_url() {
    let route = Route::fetch(async |nav| {
        tokio::task::yield_now().await;
        Ok(nav.location().to_string())
    });
    let router = Router::builder()
        .route("/*any", route.show(|_, url| url))
        .build()
        .unwrap();
    let history = MemoryHistory::default();
    let (navigator, driver) = Navigator::builder(router).history(history.clone()).build();
    tokio::spawn(driver);

    let tasks = (0..500).map(|n| {
        let navigator = navigator.clone();
        tokio::spawn(async move { navigator.push(format!("/{n}")).await })
    });
    let mut shown = 0;
    for task in tasks.collect::<Vec<_>>() {
        match task.await.unwrap() {
            Completion::Shown => shown += 1,
            other => assert!(matches!(other, Completion::Superseded), "{other:?}"),
        }
    }
    assert_eq!(history.entries().len(), shown + 1);
    assert_eq!(
        navigator.state().page().unwrap().view(),
        history.current().location().as_str()
    );
}

#[test]
fn a_first_load_that_is_overtaken_by_nothing_runs_again() {
    let gate = Gate::new();
    let mut client = Client::start_at("/slow", site().route("/slow", gate.route()), |it| it);
    assert_eq!(
        [client.run(Navigator::back), client.push("//elsewhere.test")],
        ["Cancelled", "Failed"]
    );
    gate.open();
    assert_eq!(client.view(), "/slow");
}

#[test]
fn an_anonymous_request_has_no_referrer() {
    let route = Route::show(|nav| format!("{:?} {:?}", nav.referrer(), nav.anonymous().referrer()));
    let mut client = Client::start(site().route("/x", route));
    client.push("/x");
    assert_eq!(client.view(), r#"Some("/") None"#);
}
