use std::sync::atomic::Ordering;
use std::time::Duration;

use tower_nav::navigator::Store;
use tower_nav::{Layout, Location, Navigator, Page, Route, Router, Views};

use crate::rig::{Client, Log, TestStore};
use crate::sections::books;

const KEY: &str = "tower-nav:/books";
const VERSION_1: &str =
    "version=1&expires=604800000&view.a=grid&state.form=%5B%22%C3%A4+%26%22%2C2%5D&end=";

/// A new session on the same store, as after a reload.
fn load(store: &TestStore) -> Client {
    Client::start_at("/books", books(&Log::default()), |it| {
        it.store(store.clone())
    })
}

fn at(url: &str) -> Location {
    url.parse().unwrap()
}

fn switch(client: &mut Client, view: &str) {
    client.navigator.switch_view("a", view);
    client.settle();
}

#[test]
fn the_active_view_is_saved_per_url_and_restored_on_return_and_reload() {
    let store = TestStore::default();
    let mut client = load(&store);
    switch(&mut client, "grid");
    client.push("/books?q=1");
    assert_eq!(client.view(), "books|list|");
    client.traverse(-1);
    assert_eq!(client.view(), "books|grid|");
    assert_eq!(load(&store).view(), "books|grid|");
}

#[test]
fn version_1_is_written_as_documented_and_opens_whole() {
    let store = TestStore::default();
    let mut client = load(&store);
    switch(&mut client, "grid");
    client
        .navigator
        .save_state(&at("/books#top"), "form", &("ä &", 2))
        .unwrap();
    assert_eq!(store.get(KEY).unwrap(), VERSION_1);

    let mut store = TestStore::default();
    store.set(KEY, VERSION_1).unwrap();
    let mut client = load(&store);
    assert_eq!(client.view(), "books|grid|");
    assert_eq!(
        client.navigator.saved_state(&at("/books"), "form"),
        Some(("ä &".to_owned(), 2))
    );
    assert_eq!(
        client.navigator.saved_state::<bool>(&at("/books"), "form"),
        None
    );
}

#[test]
fn a_corrupt_or_unknown_entry_reads_as_absent() {
    let cut = (0..VERSION_1.len() - 1).map(|end| VERSION_1[..end].to_owned());
    let others = [
        VERSION_1.replace("version=1", "version=2"),
        VERSION_1.replace("604800000", "soon"),
        VERSION_1.replace("grid", "table"),
        "{\"view\":\"grid\"}".to_owned(),
    ];
    for text in cut.chain(others) {
        let mut store = TestStore::default();
        store.set(KEY, &text).unwrap();
        assert_eq!(load(&store).view(), "books|list|", "{text}");
    }
}

#[test]
fn an_entry_expires() {
    let store = TestStore::default();
    let configure = |it: tower_nav::navigator::NavigatorBuilder<String>| it.store(store.clone());
    let mut client = Client::start_at("/books", books(&Log::default()), |it| {
        configure(it).keep_saved_for(Duration::from_secs(60))
    });
    switch(&mut client, "grid");
    store.seconds.store(59, Ordering::SeqCst);
    assert_eq!(load(&store).view(), "books|grid|");
    store.seconds.store(60, Ordering::SeqCst);
    assert_eq!(load(&store).view(), "books|list|");
}

#[test]
fn a_full_store_breaks_nothing() {
    let store = TestStore::default();
    store.is_full.store(true, Ordering::SeqCst);
    let mut client = load(&store);
    switch(&mut client, "grid");
    assert_eq!(
        (client.run(Navigator::refresh), client.view().as_str()),
        ("Shown", "books|grid|")
    );
    assert_eq!(
        client
            .navigator
            .save_state(&at("/"), "n", &1)
            .unwrap_err()
            .to_string(),
        "full"
    );
}

#[test]
fn the_oldest_urls_make_room_but_not_what_others_stored() {
    let mut store = TestStore::default();
    for (key, text) in [
        ("theme", "dark"),
        ("tower-nav:/newer", "version=2&x"),
        ("tower-nav:/corrupt", "?"),
    ] {
        store.set(key, text).unwrap();
    }
    let client = load(&store);
    for n in 0..1000 {
        store.seconds.store(n, Ordering::SeqCst);
        client
            .navigator
            .save_state(&at(&format!("/{n}")), "n", &n)
            .unwrap();
    }
    let kept = (900..1000).map(|n| format!("tower-nav:/{n}"));
    assert_eq!(
        store.keys(),
        ["theme".into(), "tower-nav:/newer".into()]
            .into_iter()
            .chain(kept)
            .collect::<Vec<_>>()
    );
}

#[test]
fn too_large_a_value_is_refused_and_the_earlier_one_kept() {
    let client = load(&TestStore::default());
    client
        .navigator
        .save_state(&at("/"), "draft", "short")
        .unwrap();
    let error = client
        .navigator
        .save_state(&at("/"), "draft", &"x".repeat(70_000))
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "with `draft`, more than 65536 bytes would be saved for /"
    );
    assert_eq!(
        client.navigator.saved_state(&at("/"), "draft"),
        Some("short".to_owned())
    );
}

#[test]
fn a_change_of_the_url_alone_takes_the_active_view_along() {
    let store = TestStore::default();
    let mut client = load(&store);
    switch(&mut client, "grid");
    client
        .navigator
        .save_state(&at("/books"), "draft", &1)
        .unwrap();
    client.run(|it| it.push_url("/books?page=2"));
    client.push("/");
    for _ in ["the new URL", "the old one"] {
        client.traverse(-1);
        assert_eq!(client.view(), "books|grid|");
    }
    assert_eq!(
        client
            .navigator
            .saved_state::<u8>(&at("/books?page=2"), "draft"),
        None
    );

    // It is the displayed view that counts, and not the one that the new URL had.
    client.push("/books?page=3");
    client.run(|it| it.replace_url("/books?page=2"));
    client.push("/");
    client.traverse(-1);
    assert_eq!(client.view(), "books|list|");
}

#[test]
fn an_unsaved_switch_lasts_until_the_page_is_left_and_what_was_saved_stays() {
    let mut client = load(&TestStore::default());
    switch(&mut client, "grid");
    client.navigator.switch_view_unsaved("a", "map");
    client.run(Navigator::refresh);
    assert_eq!(client.view(), "books|map|");
    client.run(|it| it.push_url("/books?page=2"));
    client.push("/");
    client.traverse(-1);
    assert_eq!(client.view(), "books|grid|");
}

#[test]
fn a_value_with_its_own_expiry_keeps_it_whatever_else_is_saved() {
    let (store, url, day) = (TestStore::default(), at("/books"), 24 * 60 * 60);
    let mut client = load(&store);
    for (key, seconds) in [("brief", 60), ("long", 30 * day)] {
        let lifetime = Duration::from_secs(seconds);
        client
            .navigator
            .save_state_for(&url, key, &1, lifetime)
            .unwrap();
    }
    store.seconds.store(30, Ordering::SeqCst);
    switch(&mut client, "grid");

    for (now, expected) in [
        (59, (true, true, "books|grid|")),
        (60, (false, true, "books|grid|")),
        (8 * day, (false, true, "books|list|")),
        (30 * day, (false, false, "books|list|")),
    ] {
        store.seconds.store(now, Ordering::SeqCst);
        let mut client = load(&store);
        // This clears away what has expired.
        client.navigator.save_state(&at("/other"), "n", &1).unwrap();
        let has = |key| client.navigator.saved_state::<u8>(&url, key).is_some();
        assert_eq!(
            (has("brief"), has("long"), &*client.view()),
            expected,
            "{now}"
        );
    }
    assert_eq!(store.get(KEY), None);
}

#[test]
fn an_own_expiry_is_written_as_documented_beside_what_the_first_release_stored() {
    let mut store = TestStore::default();
    store.set(KEY, VERSION_1).unwrap();
    let (client, minute) = (load(&store), Duration::from_secs(60));
    client
        .navigator
        .save_state_for(&at("/books"), "code", &7, minute)
        .unwrap();
    let expected = VERSION_1.replace("&end=", "&until.60000.state.code=7&end=");
    assert_eq!(store.get(KEY).unwrap(), expected);
}

#[test]
fn a_slots_views_can_have_their_own_expiry_or_none_at_all() {
    let load = |store: &TestStore, seconds| {
        let views = Views::new("list", || "list".to_owned()).or("grid", || "grid".to_owned());
        let views = views.saved_for(Duration::from_secs(seconds));
        let route = Route::show(move |_| Page::new(String::new()).with_views("a", views.clone()));
        let layout = Layout::show(|frame, _| frame.slot("a").unwrap());
        let router = Router::builder().layout(layout).route("/", route);
        Client::start_at("/", router, |it| it.store(store.clone()))
    };
    let store = TestStore::default();
    let mut client = load(&store, 0);
    switch(&mut client, "grid");
    assert_eq!((client.view(), store.keys()), ("grid".into(), vec![]));

    switch(&mut load(&store, 60), "grid");
    for (now, view) in [(59, "grid"), (60, "list")] {
        store.seconds.store(now, Ordering::SeqCst);
        assert_eq!(load(&store, 60).view(), view);
    }
}

#[test]
fn a_url_that_is_replaced_again_and_again_does_not_fill_the_store() {
    let store = TestStore::default();
    let mut client = load(&store);
    switch(&mut client, "grid");
    for key in 0..200 {
        client.run(|it| it.replace_url(format!("/books?q={key}")));
    }
    assert_eq!(store.keys(), [KEY, "tower-nav:/books?q=199"]);
}

#[test]
fn a_change_of_the_url_leaves_the_views_of_slots_that_the_page_lacks() {
    let mut store = TestStore::default();
    let other = VERSION_1.replace("view.a", "view.other");
    store.set("tower-nav:/other", &other).unwrap();
    load(&store).run(|it| it.push_url("/other"));
    assert_eq!(store.get("tower-nav:/other"), Some(other));
}
