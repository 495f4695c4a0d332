use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use tower_nav::navigator::{Change, Screen};
use tower_nav::{
    BoxError, Layout, Location, NavigationError, Navigator, Page, Redirect, Route, RouterBuilder,
    Slot, StatusCode, ViewState, Views,
};

use crate::rig::{Client, Gate, Log, NONE, echo, site};

fn framed() -> RouterBuilder<String> {
    site().layout(Layout::show(|frame, content| {
        let [a, b] = ["a", "b"].map(|name| frame.slot(name).unwrap_or_default());
        format!("{content}|{a}|{b}")
    }))
}

/// `/books` has the views `list`, `grid` and `map` in the slot `a`.
pub(crate) fn books(log: &Log) -> RouterBuilder<String> {
    let (fetch, log) = (log.clone(), log.clone());
    let route = Route::fetch(async move |_| {
        fetch.push("fetch");
        Ok(())
    })
    .show(move |_, ()| {
        let view = |name: &'static str| {
            let log = log.clone();
            move || {
                log.push(name);
                name.to_owned()
            }
        };
        let views = Views::new("list", view("list"))
            .or("grid", view("grid"))
            .or("map", view("map"));
        Page::new("books".to_owned()).with_views("a", views)
    });
    framed().route("/books", route)
}

/// A screen that is idle as many times as the test says.
#[derive(Clone, Default)]
struct Busy(Arc<Mutex<(u32, Option<Waker>)>>);

impl Busy {
    fn idle_once(&self) {
        let mut state = self.0.lock().unwrap();
        state.0 += 1;
        state.1.take().unwrap().wake();
    }
}

impl Screen<String> for Busy {
    fn show(&mut self, _: &Page<String>, _: &Location, _: Change) {}

    fn poll_idle(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let mut state = self.0.lock().unwrap();
        state.1 = Some(cx.waker().clone());
        state.0.checked_sub(1).map_or(Poll::Pending, |left| {
            state.0 = left;
            Poll::Ready(())
        })
    }
}

#[test]
fn views_switch_with_no_navigation_or_fetch_and_are_each_rendered_once() {
    use ViewState::{Displayed, Hidden, NotRendered, Rendered};

    let (log, screen) = (Log::default(), Busy::default());
    let mut client = Client::start_at("/books", books(&log), |it| it.screen(screen.clone()));
    let seen = Arc::new(Mutex::new(Vec::new()));
    let states = seen.clone();
    let _observer = client.navigator.observe(move |state| {
        states
            .lock()
            .unwrap()
            .push(["list", "grid", "map"].map(|view| state.view_state("a", view).unwrap()));
    });
    assert_eq!(log.take(), ["fetch", "list"]);

    screen.idle_once();
    client.settle();
    assert_eq!(log.take(), ["grid"]);
    for view in ["map", "grid", "list"] {
        client.navigator.switch_view("a", view);
        assert_eq!(client.view(), format!("books|{view}|"));
    }
    assert_eq!(
        (log.take(), client.stack()),
        (vec!["map".to_owned()], "[/books]".to_owned())
    );
    assert_eq!(
        *seen.lock().unwrap(),
        [
            [Displayed, NotRendered, NotRendered],
            [Displayed, Rendered, NotRendered],
            [Hidden, Rendered, Displayed],
            [Hidden, Displayed, Hidden],
            [Displayed, Hidden, Hidden],
        ]
    );
}

#[test]
fn switching_to_a_view_that_is_not_there_is_reported_and_changes_nothing() {
    let errors = Log::default();
    let listener = errors.clone();
    let router =
        books(&Log::default()).inspect_errors(move |_, error| listener.push(error.to_string()));
    let mut client = Client::start_at("/books", router, |it| it);
    client.navigator.switch_view("a", "table");
    assert_eq!(client.view(), "books|list|");
    assert!(errors.take()[0].ends_with("the page has no view `table` in a slot `a`"));
}

type Verdicts = Gate<Result<&'static str, BoxError>>;

fn slot(gate: &Verdicts) -> Slot<String> {
    let gate = gate.clone();
    Slot::fetch(async move |_| gate.wait("slot").await).show(|_, text| text.to_owned())
}

fn deferred(gate: &Verdicts) -> Slot<String> {
    slot(gate).deferred(|_| "…".to_owned())
}

#[test]
fn slots_are_displayed_together_when_all_are_ready() {
    let gate = Gate::new();
    let mut client =
        Client::start(framed().route("/x", echo().slot("a", slot(&gate)).slot("b", slot(&gate))));
    client.push("/x");
    gate.release(1, Ok("B"));
    assert_eq!(client.view(), "/||");
    gate.release(0, Ok("A"));
    assert_eq!(client.view(), "/x|A|B");
}

#[test]
fn deferred_slots_are_displayed_each_when_ready_with_a_placeholder_until_then() {
    let gate = Gate::new();
    let router = framed()
        .slot("a", deferred(&gate))
        .route("/x", echo().slot("b", deferred(&gate)));
    let mut client = Client::start(router);
    assert_eq!(
        (client.push("/x"), client.view().as_str()),
        ("Shown", "/x|…|…")
    );
    gate.release(1, Ok("B"));
    assert_eq!(client.view(), "/x|…|B");
    gate.release(0, Ok("A"));
    assert_eq!(client.view(), "/x|A|B");
}

#[test]
fn a_deferred_slot_that_is_ready_in_time_never_shows_its_placeholder() {
    let log = Log::default();
    let screen = log.clone();
    let quick = Slot::fetch(async |_| Ok("A"))
        .show(|_, text| text.to_owned())
        .deferred(|_| "…".to_owned());
    Client::start_at("/", framed().slot("a", quick), |it| {
        it.screen(move |page: &Page<String>| screen.push(page.view()))
    });
    assert_eq!(log.take(), ["/|A|"]);
}

#[test]
fn a_deferred_slot_s_failure_stays_inside_it() {
    let (gate, errors) = (Gate::new(), Log::default());
    let listener = errors.clone();
    let router = framed()
        .slot("a", deferred(&gate))
        .slot("b", deferred(&gate).on_error(|_, error| error.to_string()))
        .inspect_errors(move |_, error| listener.push(error.to_string()));
    let mut client = Client::start(router);
    gate.release(0, Err("secret".into()));
    gate.release(0, Err("secret".into()));
    assert_eq!(
        (client.view().as_str(), errors.take().len()),
        ("/||500 Internal Server Error", 2)
    );
}

#[test]
fn a_deferred_slot_can_redirect_and_is_dropped_with_its_page() {
    let gate = Gate::new();
    let mut client = Client::start(framed().route("/x", echo().slot("a", deferred(&gate))));
    client.push("/x");
    gate.release(0, Err(Redirect::to("/login").into()));
    assert_eq!(client.stack(), "/ [/login]");

    client.push("/x");
    client.run(Navigator::back);
    assert_eq!(gate.waiting(), NONE);
}

#[test]
fn a_deferred_slot_s_redirect_waits_for_a_navigation_that_may_be_refused() {
    let (gate, guard) = (Gate::new(), Gate::new());
    let mut client = Client::start(framed().route("/x", echo().slot("a", deferred(&gate))));
    client.push("/x");
    let asking = guard.clone();
    let _guard = client
        .navigator
        .add_leave_guard(async move |_, to| asking.wait(to.unwrap()).await);
    client.traverse(-1);
    gate.release(0, Err(Redirect::to("/login").into()));
    client.settle();
    guard.release(0, false);
    assert_eq!(
        (client.stack().as_str(), guard.waiting()),
        ("/ [/x]", vec!["/login".to_owned()])
    );
    guard.release(0, true);
    assert_eq!(client.stack(), "/ [/login]");
}

#[test]
fn a_later_step_can_wait_for_what_a_deferred_slot_holds() {
    let (gate, connection) = (Gate::new(), Arc::new(tokio::sync::Mutex::new(())));
    let (for_slot, in_slot) = (connection.clone(), gate.clone());
    let slot = Slot::fetch(async move |_| {
        let _connection = for_slot.lock().await;
        Ok(in_slot.wait("slot").await)
    });
    let route = echo()
        .slot("a", slot.show(|_, text| text).deferred(|_| "…".to_owned()))
        .after(async move |_, page| {
            drop(connection.lock().await);
            Ok(page)
        });
    let mut client = Client::start(framed().route("/x", route));
    client.push("/x");
    gate.release(0, "A".to_owned());
    assert_eq!(client.view(), "/x|A|");
}

#[test]
fn a_deferred_slot_arrives_on_an_error_page_after_a_failed_layout_took_its_placeholder() {
    let gate = Gate::<()>::new();
    let waiting = gate.clone();
    let slot = Slot::fetch(async move |_| {
        waiting.wait("slot").await;
        Ok(())
    })
    .show(|_, ()| "arrived".to_owned())
    .deferred(|_| "wait".to_owned());
    let failing = Layout::show(|frame, _| -> Result<String, BoxError> {
        frame.slot("a");
        Err("on purpose".into())
    });
    let router = framed()
        .slot("a", slot)
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, |_, _| "sorry".to_owned())
        .route("/broken", echo().layout(failing));
    let mut client = Client::start_at("/broken", router, |it| it);
    gate.open();
    assert_eq!(client.view(), "sorry|arrived|");
}

#[test]
fn switching_a_view_is_reported_on_a_page_without_slots_and_ignored_without_a_page() {
    let (gate, log) = (Gate::new(), Log::default());
    let router = site().route("/slow", gate.route()).inspect_errors(
        log.with(|log| move |_: &_, error: &NavigationError| log.push(error.to_string())),
    );
    let mut client = Client::start_at("/slow", router, |it| it);
    client.navigator.switch_view("a", "grid");
    client.settle();
    assert_eq!(log.take(), NONE);

    gate.open();
    assert_eq!(client.view(), "/slow");
    client.navigator.switch_view("a", "grid");
    client.settle();
    let report = "500 Internal Server Error: the page has no view `grid` in a slot `a`";
    assert_eq!(log.take(), [report]);
}
