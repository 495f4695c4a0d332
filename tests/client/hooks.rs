use std::sync::{Arc, OnceLock};

use futures_util::FutureExt;
use tower::ServiceExt;
use tower_nav::navigator::{NavigatorBuilder, NavigatorState};
use tower_nav::{Cancel, Ending, NavigationRequest, Navigator, Page, Redirect, Route, Router};

use crate::rig::{Client, Gate, Log, NONE, echo, kind, site};

fn spinner(builder: NavigatorBuilder<String>, log: &Log) -> NavigatorBuilder<String> {
    let (start, complete) = (log.clone(), log.clone());
    builder
        .on_start(move |to| start.push(format!("start {to}")))
        .on_complete(move |it| complete.push(kind(it)))
}

#[test]
fn every_start_is_completed_before_the_next_however_it_ends() {
    let (log, gate) = (Log::default(), Gate::new());
    let router = site()
        .route("/slow", gate.route())
        .route("/cancel", echo().before(async |_| Err(Cancel.into())))
        .route("/panic", echo().before(async |_| panic!("in a step")))
        .route(
            "/old",
            echo().before(async |_| Err(Redirect::to("/new").into())),
        );
    let mut client = Client::start_at("/", router, |it| spinner(it, &log));
    client.visit(&["/slow", "/cancel", "/panic", "/old"]);
    client.navigator.preload("/a");
    let guard = client.navigator.add_leave_guard(async |_, _| false);
    client.push("/blocked");
    drop(guard);
    client.push("/slow");
    drop(client);
    assert_eq!(
        log.take().join(", "),
        "start /, Shown, start /slow, Superseded, start /cancel, Cancelled, start /panic, Failed, \
         start /old, Redirected, start /slow, Cancelled"
    );
}

#[test]
fn a_hook_can_start_a_navigation() {
    let handle: Arc<OnceLock<Navigator<String>>> = Arc::default();
    let own = handle.clone();
    let mut client = Client::start_at("/", site(), |builder| {
        builder.on_start(move |to| {
            if to.path() == "/a" {
                own.get().unwrap().push("/b");
            }
        })
    });
    handle.set(client.navigator.clone()).unwrap();
    assert_eq!(
        (client.push("/a"), client.stack().as_str()),
        ("Superseded", "/ [/b]")
    );
}

#[test]
fn observers_see_pending_and_idle_until_they_unsubscribe() {
    let (log, gate) = (Log::default(), Gate::new());
    let mut client = Client::start(site().route("/slow/:n", gate.route()));
    let subscription = client.navigator.observe(log.with(|log| {
        move |state: &NavigatorState<String>| {
            let pending = state.pending().map_or("idle", |to| to.as_str());
            log.push(format!("{} {pending}", state.page().unwrap().view()));
        }
    }));
    client.visit(&["/slow/1", "/slow/2"]);
    gate.open();
    client.settle();
    assert_eq!(
        log.take(),
        ["/ idle", "/ /slow/1", "/ /slow/2", "/slow/2 idle"]
    );

    drop(subscription);
    client.push("/a");
    assert_eq!(log.take(), NONE);
}

#[test]
fn a_route_s_exit_hook_runs_once_as_it_is_replaced() {
    let log = Log::default();
    let watched = echo()
        .on_exit(log.with(|log| move |nav: &NavigationRequest| log.push(nav.location().as_str())));
    let router = site()
        .route("/w/:n", watched)
        .route("/cancel", echo().before(async |_| Err(Cancel.into())));
    let mut client = Client::start(router);
    client.visit(&["/w/1", "/cancel", "#part"]);
    assert_eq!(log.take(), NONE);
    client.visit(&["/w/2", "/a", "/b", "/w/3"]);
    assert_eq!(log.take(), ["/w/1", "/w/2"]);
    drop(client);
    assert_eq!(log.take(), ["/w/3"]);
}

#[test]
fn finish_hooks_say_whether_a_page_was_displayed_or_dropped() {
    let (log, gate) = (Log::default(), Gate::new());
    let overtakes_itself = echo().after(async |nav, page| {
        nav.get::<Navigator<String>>()?.push("/a");
        Ok(page)
    });
    let router = site()
        .route("/slow", gate.route())
        .route("/late", overtakes_itself)
        .on_finish(log.with(|log| {
            move |nav: &NavigationRequest, ending: Ending| {
                log.push(format!("{} {ending:?}", nav.location()))
            }
        }));
    let mut client = Client::start(router);
    client.visit(&["/slow", "/late"]);
    assert_eq!(
        log.take(),
        [
            "/ Page(200)",
            "/slow Dropped",
            "/late Dropped",
            "/a Page(200)"
        ]
    );
}

#[test]
fn changes_to_layout_data_are_observed_and_it_returns_to_its_default() {
    #[derive(Clone, Default, PartialEq)]
    struct Theme(&'static str);

    let log = Log::default();
    let dark = Route::show(|_| Page::new(String::new()).with_layout_data(Theme("dark")));
    let mut client = Client::start(site().route("/dark/:n", dark));
    let _observer = client
        .navigator
        .observe_layout_data(log.with(|log| move |theme: &Theme| log.push(theme.0)));
    client.visit(&["/a", "/dark/1", "/dark/2", "/b"]);
    assert_eq!(log.take(), ["", "dark", ""]);
}

#[test]
fn a_router_that_a_step_calls_for_another_type_of_view_finishes_at_once() {
    let log = Log::default();
    let inner = Router::builder()
        .on_finish(log.with(|log| move |_: &_, ending| log.push(format!("{ending:?}"))))
        .route("/a", Route::show(|_| Page::new(7_u32)))
        .build()
        .unwrap();
    let outer = Route::fetch(async move |nav| Ok(inner.oneshot(nav).await?.into_page()))
        .show(|_, page| page.unwrap().view().to_string());
    let mut client = Client::start(site().route("/a", outer));
    client.push("/a");
    assert_eq!(client.view(), "7");
    assert_eq!(log.take(), ["Page(200)"]);
}

#[test]
fn start_and_complete_hooks_are_the_clients_and_not_its_routers() {
    let (log, router) = (Log::default(), site().build().unwrap());
    let mut client = Client::on(Default::default(), router.clone(), |it| spinner(it, &log));
    assert_eq!(log.take(), ["start /", "Shown"]);

    let served = router.oneshot("/a".parse().unwrap()).now_or_never();
    assert_eq!(served.unwrap().unwrap().into_page().unwrap().view(), "/a");
    client.settle();
    assert_eq!(log.take(), NONE);
}
