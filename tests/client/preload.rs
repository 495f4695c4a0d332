use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower::limit::ConcurrencyLimitLayer;
use tower::util::MapRequestLayer;
use tower_nav::navigator::MemoryHistory;
use tower_nav::{Cause, Layout, NavigationRequest, Redirect, Route, RouterBuilder, Scope, Slot};

use crate::rig::{Client, Gate, Log, NONE, TestStore, site};

#[derive(Clone)]
struct Etag(&'static str);

fn shop(log: &Log) -> RouterBuilder<String> {
    let step = |name: &'static str| {
        let log = log.clone();
        async move |_: NavigationRequest| {
            log.push(name);
            Ok(())
        }
    };
    let [fetch, show, after, close, error, finish] = [(); 6].map(|()| log.clone());
    let book = Route::fetch(async move |nav| {
        fetch.push("fetch");
        nav.insert(Etag("v1"));
        Ok("Emma")
    })
    .show(move |nav, title| {
        show.push("show");
        Ok(format!("{title} {}", nav.get::<Etag>()?.0))
    })
    .after(async move |_, page| {
        after.push("after");
        Ok(page)
    })
    .slot(
        "reviews",
        Slot::fetch(step("slot")).show(|_, ()| String::new()),
    );
    let scope = Scope::new()
        .before(step("filter"))
        .state_with_close(step("open"), move |()| close.push("close"))
        .layout(Layout::fetch(step("layout")).show(|_, content| content))
        .on_error(async move |_, failure| {
            error.push("handler");
            Err(failure.into())
        })
        .on_finish(move |_, _| finish.push("finish"))
        .route(
            "/broken",
            Route::fetch(async |_| Err("down".into())).show(|_, ()| String::new()),
        )
        .route("/:id", book);
    site().nest("/books", scope)
}

fn preload(client: &mut Client, url: &str) {
    client.navigator.preload(url);
    client.settle();
}

#[test]
fn a_preload_runs_filters_and_fetches_and_following_it_fetches_nothing_again() {
    let log = Log::default();
    let mut client = Client::start(shop(&log));
    preload(&mut client, "/books/1");
    preload(&mut client, "/books/1#top");
    assert_eq!(log.take(), ["filter", "open", "layout", "slot", "fetch"]);
    assert_eq!(
        (client.view().as_str(), client.stack().as_str()),
        ("/", "[/]")
    );

    client.push("/books/1");
    assert_eq!(log.take(), ["filter", "show", "after", "finish"]);
    assert_eq!(
        client.view(),
        "Emma v1",
        "what the fetch attached comes along"
    );
    client.push("/");
    assert_eq!(log.take(), ["close"]);
}

#[test]
fn a_fetch_still_in_flight_is_taken_over_even_under_a_limit_of_one() {
    let gate = Gate::new();
    let mut client = Client::start(
        site()
            .layer(ConcurrencyLimitLayer::new(1))
            .route("/slow", gate.route()),
    );
    preload(&mut client, "/slow");
    let mut navigation = client.navigator.push("/slow");
    assert_eq!(
        (client.kind(&mut navigation), gate.waiting().len()),
        ("Pending", 1)
    );
    gate.open();
    assert_eq!(client.kind(&mut navigation), "Shown");
}

#[test]
fn a_preload_does_not_hold_up_a_navigation_to_somewhere_else() {
    let gate = Gate::new();
    let mut client = Client::start(
        site()
            .layer(ConcurrencyLimitLayer::new(1))
            .route("/slow", gate.route()),
    );
    preload(&mut client, "/slow");
    assert_eq!(client.push("/a"), "Shown");
    assert_eq!(gate.waiting(), NONE);
}

#[test]
fn a_guard_is_asked_again_when_the_link_is_followed() {
    let (log, is_signed_in) = (Log::default(), Arc::new(AtomicBool::new(true)));
    let session = is_signed_in.clone();
    let router = shop(&log).before(async move |nav| {
        let may_pass =
            session.load(Ordering::SeqCst) || !nav.location().path().starts_with("/books");
        if may_pass {
            Ok(())
        } else {
            Err(Redirect::to("/login").into())
        }
    });
    let mut client = Client::start(router);
    preload(&mut client, "/books/1");
    log.take();
    is_signed_in.store(false, Ordering::SeqCst);
    client.push("/books/1");
    assert_eq!(client.view(), "/login");
    assert_eq!(log.take(), ["finish", "close"]);
}

#[test]
fn a_preload_that_fails_is_silent_and_the_navigation_tries_again() {
    let log = Log::default();
    let errors = log.clone();
    let mut client = Client::start(
        shop(&log).inspect_errors(move |nav, _| errors.push(format!("{:?}", nav.cause()))),
    );
    preload(&mut client, "/books/broken");
    assert_eq!(log.take(), ["filter", "open", "layout"]);
    assert_eq!(client.push("/books/broken"), "Failed");
    assert_eq!(
        log.take(),
        [
            "filter",
            &format!("{:?}", Cause::Push),
            "handler",
            "finish",
            "close"
        ]
    );
}

#[test]
fn a_preload_is_used_by_the_next_navigation_or_not_at_all() {
    let log = Log::default();
    let mut client = Client::start(shop(&log));
    preload(&mut client, "/books/1");
    log.take();
    client.push("/a");
    assert_eq!(log.take(), ["close"]);
    client.push("/books/1");
    assert!(log.take().contains(&"fetch".to_owned()));
}

#[test]
fn a_preload_expires_after_thirty_seconds() {
    let (log, store) = (Log::default(), TestStore::default());
    let mut client = Client::start_at("/", shop(&log), |it| it.store(store.clone()));
    preload(&mut client, "/books/1");
    log.take();
    store.seconds.store(30, Ordering::SeqCst);
    client.push("/books/1");
    assert!(log.take().contains(&"fetch".to_owned()));
}

#[test]
fn only_the_last_eight_preloads_are_kept() {
    let gate = Gate::new();
    let mut client = Client::start(site().route("/slow/:n", gate.route()));
    (0..80).for_each(|n| preload(&mut client, &format!("/slow/{n}")));
    assert_eq!(
        gate.waiting(),
        (72..80).map(|n| format!("/slow/{n}")).collect::<Vec<_>>()
    );
}

#[test]
fn a_filter_can_wait_for_what_a_preloaded_fetch_holds() {
    let (gate, connection) = (Gate::new(), Arc::new(tokio::sync::Mutex::new(())));
    let (for_fetch, in_fetch) = (connection.clone(), gate.clone());
    let route = Route::fetch(async move |_| {
        let _connection = for_fetch.lock().await;
        in_fetch.wait("fetch").await;
        Ok(())
    })
    .show(|_, ()| String::new())
    .before(async move |_| {
        drop(connection.lock().await);
        Ok(())
    });
    let mut client = Client::start(site().route("/slow", route));
    preload(&mut client, "/slow");
    let mut navigation = client.navigator.push("/slow");
    client.settle();
    gate.open();
    assert_eq!(client.kind(&mut navigation), "Shown");
}

#[test]
fn a_fetch_is_not_taken_over_if_the_url_is_rewritten_in_another_way() {
    let rewrite = MapRequestLayer::new(|nav: NavigationRequest| {
        nav.rewrite(format!("/users/{:?}", nav.cause()).parse().unwrap())
    });
    let user = Route::fetch(async |nav| Ok(nav.param::<String>("name")?)).show(|_, name| name);
    let router = site()
        .route("/users/:name", user)
        .build()
        .unwrap()
        .wrap(rewrite);
    let mut client = Client::on(MemoryHistory::default(), router, |it| it);
    preload(&mut client, "/me");
    client.push("/me");
    assert_eq!(client.view(), "Push");
}
