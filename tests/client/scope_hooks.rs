//! A scope's start and complete hooks, and the layout data that they can show at once.

use futures_util::FutureExt;
use tower::ServiceExt;
use tower_nav::{Cancel, Layout, NavigationRequest, Navigator, Redirect, RouterBuilder, Scope};

use crate::rig::{Client, Gate, Log, NONE, echo, site};
use crate::sections::books;

#[derive(Clone, Default, PartialEq)]
struct Status(&'static str);

fn with_status(router: RouterBuilder<String>, log: &Log) -> RouterBuilder<String> {
    let log = log.clone();
    let fetch = async move |_| {
        log.push("layout");
        Ok(())
    };
    router.layout(Layout::fetch(fetch).show(|frame, content| {
        let Status(status) = frame.request().layout_data();
        format!("{status}({content}{})", frame.slot("a").unwrap_or_default())
    }))
}

fn reports(gate: &Gate) -> Scope<String> {
    Scope::new()
        .route("/slow", gate.route())
        .route("/cancel", echo().before(async |_| Err(Cancel.into())))
        .route("/fail", echo().before(async |_| Err("down".into())))
        .route(
            "/old",
            echo().before(async |_| Err(Redirect::to("/new").into())),
        )
}

fn logging(scope: Scope<String>, log: &Log) -> Scope<String> {
    let (start, complete) = (log.clone(), log.clone());
    scope
        .on_start(move |nav, _| start.push(format!("start {}", nav.location())))
        .on_complete(move |_, _, ending| complete.push(format!("{ending:?}")))
}

#[test]
fn a_scope_hears_of_its_own_navigations_and_every_start_is_completed() {
    let (log, gate) = (Log::default(), Gate::new());
    let mut client = Client::start(site().nest("/r", logging(reports(&gate), &log)));
    client.navigator.preload("/r/cancel");
    client.visit(&["/a", "/r/slow", "/r/cancel", "/r/fail", "/r/old", "/r/slow"]);
    gate.open();
    client.settle();
    assert_eq!(
        log.take().join(", "),
        "start /r/slow, Dropped, start /r/cancel, Cancelled, start /r/fail, Failed(500), \
         start /r/old, Redirected(303), start /r/slow, Page(200)"
    );
}

#[test]
fn outer_hooks_enclose_inner_ones_and_all_come_before_the_routers_filters() {
    let (log, gate) = (Log::default(), Gate::new());
    let (start, complete, waiting) = (log.clone(), log.clone(), gate.clone());
    let router = site()
        .before(async move |_| {
            waiting.wait("session").await;
            Ok(())
        })
        .on_start(move |_, _| start.push("outer start"))
        .on_complete(move |_, _, _| complete.push("outer complete"))
        .nest("/r", logging(reports(&gate), &log));
    let mut client = Client::start_at("/r/cancel", router, |it| it);
    assert_eq!(log.take(), ["outer start", "start /r/cancel"]);
    gate.open();
    client.settle();
    assert_eq!(log.take(), ["Cancelled", "outer complete"]);
}

#[test]
fn a_server_runs_neither() {
    let log = Log::default();
    let router = site().nest("/r", logging(Scope::new().route("/", echo()), &log));
    let request = NavigationRequest::parse("/r").unwrap();
    let routed = router.build().unwrap().oneshot(request).now_or_never();
    assert_eq!(routed.unwrap().unwrap().into_page().unwrap().view(), "/r");
    assert_eq!(log.take(), NONE);
}

#[test]
fn the_displayed_layout_shows_their_data_at_once_with_no_fetch() {
    let (log, gate) = (Log::default(), Gate::new());
    let reports = reports(&gate)
        .on_start(|_, navigator| navigator.set_layout_data(Status("loading")))
        .on_complete(|_, navigator, _| navigator.set_layout_data(Status("")));
    let mut client = Client::start(with_status(site(), &log).nest("/r", reports));
    client.push("/r/slow");
    assert_eq!(client.view(), "loading(/)");
    client.push("/r/slow?again");
    assert_eq!(client.view(), "loading(/)");
    client.push("/r/cancel");
    assert_eq!(client.view(), "(/)");
    client.push("/r/slow");
    gate.open();
    assert_eq!(client.view(), "(/r/slow)");
    assert_eq!(log.take(), ["layout"]);
}

#[test]
fn layout_data_that_is_set_on_a_page_outlasts_a_view_switch_but_not_the_page() {
    let log = Log::default();
    let mut client = Client::start_at("/books", with_status(books(&log), &log), |it| it);
    client.navigator.set_layout_data(Status("old"));
    client.navigator.set_layout_data(Status("new"));
    client.navigator.switch_view("a", "grid");
    assert_eq!(client.view(), "new(booksgrid)");
    client.run(Navigator::refresh);
    assert_eq!(client.view(), "(booksgrid)");
}

#[test]
fn observers_get_it_with_or_without_a_layout() {
    for router in [site(), with_status(site(), &Log::default())] {
        let (log, mut client) = (Log::default(), Client::start(router));
        let observer = log.with(|log| move |it: &Status| log.push(it.0));
        let _subscription = client.navigator.observe_layout_data(observer);
        client.navigator.set_layout_data(Status("loading"));
        client.settle();
        client.push("/a");
        assert_eq!(log.take(), ["", "loading", ""]);
    }
}

#[test]
fn a_page_that_is_shown_again_keeps_the_headers_that_say_what_it_is() {
    let plain = echo().before(async |nav| {
        nav.set_header(http::header::CONTENT_TYPE, "text/plain".parse()?);
        Ok(())
    });
    let router = with_status(site(), &Log::default()).route("/text", plain);
    let mut client = Client::start_at("/text", router, |it| it);
    client.navigator.set_layout_data(Status("new"));
    assert_eq!(client.view(), "new(/text)");
    assert_eq!(
        client.navigator.state().page().unwrap().headers()["content-type"],
        "text/plain"
    );
}
