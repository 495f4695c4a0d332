use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use tower_nav::{
    Cancel, Cause, Layout, Navigator, Page, Route, Router, RouterBuilder, Scope, StatusCode, Stay,
};

use crate::rig::{Client, Gate, Log, NONE, echo, site};

#[derive(Clone)]
struct Name(String);

struct Saved;

/// A scope that logs its state's life and its layout's fetches. `:id` becomes part of its name.
fn watched(name: &'static str, log: &Log) -> Scope<String> {
    let [open, close, fetch, event] = [(); 4].map(|()| log.clone());
    let layout = Layout::fetch(async move |_| {
        fetch.push(format!("fetch {name}"));
        Ok(())
    });
    Scope::new()
        .state_with_close(
            async move |nav| {
                let name = format!(
                    "{name}{}",
                    nav.params()
                        .get("id")
                        .filter(|_| name == "user")
                        .unwrap_or("")
                );
                open.push(format!("open {name}"));
                Ok(Name(name))
            },
            move |state| close.push(format!("close {}", state.0)),
        )
        .layout(layout.show(move |_, content| format!("{name}({content})")))
        .on_event(move |_: &Saved, stay| {
            event.push(format!("saved in {}", stay.get::<Name>().unwrap().0))
        })
        .route("/:page", echo())
}

fn users(log: &Log, gate: &Gate) -> RouterBuilder<String> {
    let posts = watched("posts", log)
        .route("/slow", gate.route())
        .route("/cancel", echo().before(async |_| Err(Cancel.into())));
    site()
        .nest("/u/:id", watched("user", log).nest("/posts", posts))
        .nest("/shop", watched("shop", log))
}

#[test]
fn state_and_layout_data_last_while_navigation_stays_inside_with_the_same_params() {
    let log = Log::default();
    let mut client = Client::start(users(&log, &Gate::new()));
    client.push("/u/1/a");
    assert_eq!(log.take(), ["open user1", "fetch user"]);
    client.visit(&["/u/1/b", "/u/%31/c?q"]);
    assert_eq!(log.take(), NONE);
    client.push("/u/1/posts/a");
    assert_eq!(client.view(), "user(posts(/u/1/posts/a))");
    assert_eq!(log.take(), ["open posts", "fetch posts"]);

    client.push("/u/2/posts/a");
    assert_eq!(
        log.take(),
        [
            "open user2",
            "fetch user",
            "open posts",
            "fetch posts",
            "close posts",
            "close user1"
        ]
    );
    client.push("/");
    assert_eq!(log.take(), ["close posts", "close user2"]);
}

#[test]
fn a_refused_or_overtaken_navigation_closes_what_it_opened_and_leaves_the_rest() {
    let log = Log::default();
    let mut client = Client::start_at("/shop/a", users(&log, &Gate::new()), |it| it);
    log.take();
    let opened_and_closed = [
        "open user1",
        "fetch user",
        "open posts",
        "fetch posts",
        "close posts",
        "close user1",
    ];
    client.push("/u/1/posts/cancel");
    assert_eq!(log.take(), opened_and_closed);
    client.visit(&["/u/1/posts/slow", "/shop/b"]);
    assert_eq!(log.take(), opened_and_closed);
    drop(client);
    assert_eq!(log.take(), ["close shop"]);
}

#[test]
fn refresh_fetches_layouts_again_and_reset_also_replaces_state() {
    let log = Log::default();
    let mut client = Client::start_at("/shop/a", users(&log, &Gate::new()), |it| it);
    log.take();
    client.run(Navigator::refresh);
    assert_eq!(log.take(), ["fetch shop"]);
    client.run(Navigator::reset);
    assert_eq!(log.take(), ["open shop", "fetch shop", "close shop"]);
    client.push("/shop/b");
    assert_eq!(log.take(), NONE);
}

#[test]
fn a_step_can_tell_the_first_navigation_of_a_stay() {
    let log = Log::default();
    let tell = |who: &'static str| {
        let log = log.clone();
        async move |nav: tower_nav::NavigationRequest| {
            log.push(format!("{who} {}", nav.is_first_in_stay()));
            Ok(())
        }
    };
    let scope = Scope::new()
        .before(tell("scope"))
        .route("/:page", echo().before(tell("route")));
    let mut client = Client::start(site().before(tell("root")).nest("/s", scope));
    client.visit(&["/s/a", "/s/b"]);
    assert_eq!(
        log.take().join(", "),
        "root true, root false, scope true, route true, root false, scope false, route false"
    );
}

#[test]
fn events_go_to_the_live_scopes_only_inner_first() {
    let log = Log::default();
    let mut client = Client::start_at("/shop/a", users(&log, &Gate::new()), |it| it);
    client.push("/u/1/posts/a");
    log.take();
    client.navigator.emit("of another type");
    client.navigator.emit(Saved);
    client.settle();
    assert_eq!(log.take(), ["saved in posts", "saved in user1"]);
}

#[test]
fn a_handler_can_ask_for_a_refresh_which_waits_for_the_visitor_s_navigation() {
    let gate = Gate::new();
    let count = Route::show(|nav| {
        Ok(nav
            .get::<Arc<AtomicU32>>()?
            .load(Ordering::SeqCst)
            .to_string())
    });
    let router = Router::builder()
        .state(async |_| Ok(Arc::new(AtomicU32::new(0))))
        .on_event(|_: &Saved, stay: &Stay| {
            stay.get::<Arc<AtomicU32>>()
                .unwrap()
                .fetch_add(1, Ordering::SeqCst);
            stay.refresh();
        })
        .route("/", count)
        .route("/slow", gate.route());
    let mut client = Client::start(router);
    client.navigator.emit(Saved);
    assert_eq!(client.view(), "1");

    let mut slow = client.navigator.push("/slow");
    client.settle();
    client.navigator.emit(Saved);
    client.settle();
    gate.open();
    assert_eq!(client.kind(&mut slow), "Shown");
    assert_eq!(gate.waiting(), ["/slow"], "the refresh follows");
}

#[test]
fn an_error_page_inside_a_scope_does_not_end_its_stay() {
    let (log, is_down) = (Log::default(), Arc::new(AtomicBool::new(false)));
    let down = is_down.clone();
    let shop = watched("shop", &log).before(async move |_| {
        if down.load(Ordering::SeqCst) {
            Err("no network".into())
        } else {
            Ok(())
        }
    });
    let router = site()
        .nest("/shop", shop)
        .error_view(StatusCode::INTERNAL_SERVER_ERROR, |_, _| "sorry".to_owned());
    let mut client = Client::start_at("/shop/a", router, |it| it);
    log.take();
    is_down.store(true, Ordering::SeqCst);
    client.push("/shop/b");
    assert_eq!(client.view(), "sorry");
    is_down.store(false, Ordering::SeqCst);
    client.push("/shop/c");
    assert_eq!(
        (client.view().as_str(), log.take().len()),
        ("shop(/shop/c)", 0)
    );
}

#[test]
fn a_kept_layout_keeps_the_metadata_computed_from_its_data() {
    let layout = Layout::fetch(async |_| Ok("Poetry"))
        .metadata_with(|shelf| Name((*shelf).to_owned()))
        .show(|frame, _| {
            frame
                .request()
                .metadata_chain::<Name>()
                .iter()
                .map(|it| &*it.0)
                .collect::<String>()
        });
    let mut client = Client::start(site().layout(layout));
    client.push("/a");
    assert_eq!(client.view(), "Poetry");
}

#[test]
fn an_optional_layout_that_failed_is_fetched_again_on_the_next_navigation() {
    let tries = Arc::new(AtomicU32::new(0));
    let layout = Layout::fetch(async move |_| match tries.fetch_add(1, Ordering::SeqCst) {
        0 => Err("down".into()),
        n => Ok(n),
    });
    let mut client = Client::start(
        site().layout(layout.show_optional(|frame, _| format!("{:?}", frame.data()))),
    );
    let views = ["/a", "/b"].map(|url| {
        let before = client.view();
        client.push(url);
        before
    });
    assert_eq!(
        (views, client.view()),
        (["None".into(), "Some(1)".to_owned()], "Some(1)".into())
    );
}

#[test]
fn a_layout_that_waits_for_the_route_follows_each_route_s_layout_data() {
    let layout = Layout::fetch(async |nav| Ok(nav.layout_data::<String>()))
        .show(|frame, _| frame.data().clone());
    let route =
        Route::show(|nav| Page::new(String::new()).with_layout_data(nav.location().to_string()));
    let mut client = Client::start(
        Router::builder()
            .layout(layout.after_route())
            .route("/*any", route),
    );
    client.push("/a");
    assert_eq!(client.view(), "/a");
}

#[test]
fn nothing_of_a_navigation_outlives_the_next() {
    let token = Arc::new(());
    let weak = Arc::downgrade(&token);
    let gate = Gate::new();
    let slot = gate.clone();
    let deferred = tower_nav::Slot::fetch(async move |nav| Ok((slot.wait("slot").await, nav)))
        .show(|_, _| String::new())
        .deferred(|_| String::new());
    let router = users(&Log::default(), &gate)
        .slot("side", deferred)
        .before(async move |nav| {
            nav.insert(weak.upgrade());
            Ok(())
        });
    let mut client = Client::start(router);
    for n in 0..50 {
        client.navigator.preload(format!("/u/{n}/posts/slow"));
        client.navigator.preload(format!("/u/{n}/a"));
        client.settle();
        client.visit(&[&format!("/u/{n}/posts/slow"), &format!("/u/{n}/a"), "/a"]);
    }
    assert_eq!(
        Arc::strong_count(&token),
        2,
        "the test's, and the displayed page's"
    );
    drop(client);
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn a_navigation_that_overtakes_a_refresh_or_a_reset_does_its_work() {
    let log = Log::default();
    let mut client = Client::start_at("/shop/a", users(&log, &Gate::new()), |it| it);
    log.take();
    client.navigator.refresh();
    client.push("/shop/b");
    assert_eq!(log.take(), ["fetch shop"]);
    client.navigator.reset();
    client.visit(&["/shop/c", "/shop/d"]);
    assert_eq!(log.take(), ["open shop", "fetch shop", "close shop"]);
}

#[test]
fn a_refresh_that_is_overtaken_by_no_page_runs_again() {
    let log = Log::default();
    let mut client = Client::start_at("/shop/a", users(&log, &Gate::new()), |it| it);
    log.take();
    client.navigator.refresh();
    client.run(|it| it.replace_url("?q"));
    assert_eq!(
        (client.view().as_str(), log.take()),
        ("shop(/shop/a?q)", vec!["fetch shop".to_owned()])
    );
}

#[test]
fn preloaded_state_that_is_refused_halfway_closes_inner_before_outer() {
    let log = Log::default();
    let posts = watched("posts", &log).before(async |nav| {
        if nav.cause() == Cause::Preload {
            Ok(())
        } else {
            Err(Cancel.into())
        }
    });
    let mut client =
        Client::start(site().nest("/u/:id", watched("user", &log).nest("/posts", posts)));
    client.navigator.preload("/u/1/posts/a");
    client.settle();
    log.take();
    client.push("/u/1/posts/a");
    assert_eq!(log.take(), ["close posts", "close user1"]);
}
