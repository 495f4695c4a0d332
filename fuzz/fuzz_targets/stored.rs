//! Whatever is in the store or the hand-off, the page is shown, and saving over it works.
#![no_main]

use std::pin::pin;
use std::sync::LazyLock;
use std::task::{Context, Waker};

use libfuzzer_sys::fuzz_target;
use tower_nav::navigator::{MemoryStore, Store};
use tower_nav::{Layout, Location, Navigator, Page, Route, Router, Views};

static ROUTER: LazyLock<Router<String>> = LazyLock::new(|| {
    let home = Route::fetch(async |_| Ok(vec![1_u32]))
        .hand_off("n")
        .show(|_, _| {
            let views = Views::new("list", || "list".to_owned()).or("grid", || "grid".to_owned());
            Page::new(String::new()).with_views("a", views)
        });
    Router::builder()
        .public_config("c", 0_u8)
        .layout(Layout::show(|frame, _| frame.slot("a").unwrap_or_default()))
        .route("/", home)
        .build()
        .unwrap()
});

fuzz_target!(|text: &str| {
    // As it is, and inside a valid frame, so that the fuzzer gets past the version at once.
    let framed = (
        format!("version=1&expires=99999999999999&{text}&end="),
        format!(r#"{{"version":1,"url":"/","config":{{"c":{text}}},"data":{{"n":{text}}}}}"#),
    );
    for (saved, hand_off) in [(text, text), (&framed.0, &framed.1)] {
        let mut store = MemoryStore::new();
        store.set("tower-nav:/", saved).unwrap();
        store.set("tower-nav:/other", saved).unwrap();
        let (navigator, driver) = Navigator::builder(ROUTER.clone())
            .store(store)
            .hand_off(hand_off)
            .build();
        let mut driver = pin!(driver);
        assert!(
            driver
                .as_mut()
                .poll(&mut Context::from_waker(Waker::noop()))
                .is_pending()
        );
        assert!(matches!(
            navigator.state().page().unwrap().view().as_str(),
            "list" | "grid"
        ));

        let home = Location::default();
        let _: Option<Vec<String>> = navigator.saved_state(&home, "k");
        navigator.save_state(&home, "k", text).unwrap();
        assert_eq!(navigator.saved_state(&home, "k"), Some(text.to_owned()));
    }
});
