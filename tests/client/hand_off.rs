use tower_nav::{Layout, Navigator, Route, RouterBuilder, Slot};

use crate::rig::{Client, site};

const VERSION_1: &str = r#"{"version":1,"url":"/book?a=1","config":{"shop":"served"},
    "data":{"menu":"served","book":"served","reviews":null}}"#;

fn shop() -> RouterBuilder<String> {
    let fetch = async |_| Ok("fetched".to_owned());
    let reviews = Slot::fetch(async |_| Ok(Some(5)))
        .hand_off("reviews")
        .show(|_, stars| format!("{stars:?}"))
        .deferred(|_| "…".to_owned());
    let layout = Layout::fetch(fetch)
        .hand_off("menu")
        .show(|frame, content| {
            let config: &String = frame.request().config()?;
            Ok(format!(
                "{config} {} {content} {}",
                frame.data(),
                frame.slot("reviews").unwrap_or_default()
            ))
        });
    let book = Route::fetch(fetch)
        .hand_off("book")
        .show(|_, book| book)
        .slot("reviews", reviews);
    site()
        .public_config("shop", "own".to_owned())
        .layout(layout)
        .route("/book", book)
}

fn load(url: &str, hand_off: &str) -> Client {
    Client::start_at(url, shop(), |it| it.hand_off(hand_off))
}

#[test]
fn the_first_navigation_uses_a_version_1_hand_off_once_and_the_config_stays() {
    let mut client = load("/book?a=1#part", VERSION_1);
    assert_eq!(client.view(), "served served served None");
    client.run(Navigator::refresh);
    assert_eq!(client.view(), "served fetched fetched Some(5)");
}

#[test]
fn a_hand_off_for_another_url_gives_its_config_only() {
    assert_eq!(
        load("/book?a=2", VERSION_1).view(),
        "served fetched fetched Some(5)"
    );
}

#[test]
fn a_corrupt_or_newer_hand_off_is_ignored_and_the_data_fetched() {
    let cut = (0..VERSION_1.len()).map(|end| VERSION_1[..end].to_owned());
    let others = [
        VERSION_1.replace(":1,", ":2,"),
        "null".into(),
        "[".repeat(100_000),
    ];
    for hand_off in cut.chain(others) {
        assert_eq!(
            load("/book?a=1", &hand_off).view(),
            "own fetched fetched Some(5)"
        );
    }
}

#[test]
fn a_value_of_another_type_is_fetched_and_the_rest_used() {
    let hand_off = VERSION_1.replace(r#""book":"served""#, r#""book":7"#);
    assert_eq!(
        load("/book?a=1", &hand_off).view(),
        "served served fetched None"
    );
}

#[test]
fn a_step_reads_a_handed_off_value_in_the_first_navigation_only() {
    let show = Route::show(|nav| {
        format!(
            "{:?} {:?}",
            nav.handed_off::<String>("book"),
            nav.handed_off::<u8>("menu")
        )
    });
    let mut client = Client::start_at("/book?a=1", site().route("/book", show), |it| {
        it.hand_off(VERSION_1)
    });
    assert_eq!(client.view(), r#"Some("served") None"#);
    client.run(Navigator::refresh);
    assert_eq!(client.view(), "None None");
}
