use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use serde_json::{Value, json};
use tower::retry::RetryLayer;
use tower_nav::{Html, Layout, Route, Router, Slot};

use crate::document::HOSTILE;
use crate::support::http::{Reply, get, html, service};
use crate::support::{Retries, error, logs, status};

fn hand_off(reply: &Reply) -> Value {
    let [json] = reply.texts("script").try_into().unwrap();
    serde_json::from_str(&json).unwrap()
}

fn handing_off(key: &'static str, text: &str) -> Route<Html> {
    let text = text.to_owned();
    Route::fetch(async move |_| Ok(text))
        .hand_off(key)
        .show(|_, _| Html::text("page"))
}

fn menu() -> Layout<Html> {
    Layout::fetch(async |_| Ok(vec![1, 2]))
        .hand_off("menu")
        .show(|_, content: Html| content)
}

#[tokio::test]
async fn marked_steps_and_public_config_are_embedded_with_a_version_and_nothing_else_is() {
    let marked = Slot::fetch(async |_| Ok(5))
        .hand_off("stars")
        .show(|_, _| Html::default());
    let unmarked = Slot::fetch(async |_| Ok("secret")).show(|_, _| Html::default());
    let router = Router::builder()
        .config("secret")
        .public_config("shop", "Ada's".to_owned())
        .layout(menu())
        .route(
            "/book",
            handing_off("book", "Emma")
                .slot("a", marked)
                .slot("b", unmarked),
        );

    let reply = get(&service(router), "/book?a=b").await;
    let data = json!({ "menu": [1, 2], "book": "Emma", "stars": 5 });
    let expected =
        json!({ "version": 1, "url": "/book?a=b", "config": { "shop": "Ada's" }, "data": data });
    assert_eq!(hand_off(&reply), expected);
    assert!(!reply.text().contains("secret"));
}

#[tokio::test]
async fn the_hand_off_is_a_data_block_so_a_content_security_policy_allows_it() {
    let reply = get(
        &service(Router::builder().public_config("n", 1).route("/", html(""))),
        "/",
    )
    .await;
    assert_eq!(reply.attributes("script", "type"), ["application/json"]);
    assert_eq!(reply.attributes("script", "id"), ["tower-nav-hand-off"]);
}

#[tokio::test]
async fn a_page_with_nothing_to_hand_off_has_no_script() {
    let reply = get(
        &service(Router::builder().config(1).route("/", html(""))),
        "/",
    )
    .await;
    assert_eq!(reply.texts("script"), [""; 0]);
}

#[tokio::test]
async fn config_and_handed_off_data_come_through_unchanged_and_inert() {
    for text in HOSTILE {
        let router = Router::builder()
            .public_config(text, text.to_owned())
            .route("/", handing_off(text, text));
        let reply = get(&service(router), "/").await;

        let hand_off = hand_off(&reply);
        assert_eq!(
            [&hand_off["config"][text], &hand_off["data"][text]],
            [text; 2]
        );
        assert_eq!(reply.summary(), "200 page");
        assert!(!reply.text().contains(['\u{2028}', '\u{2029}']));
    }
}

#[tokio::test]
async fn an_error_page_hands_off_its_layouts_and_nothing_of_the_failed_route() {
    let router = Router::builder()
        .layout(menu())
        .route(
            "/",
            handing_off("book", "secret").after(async |_, _| Err(error(403))),
        )
        .error_view(status(403), |_, _| Html::default());
    assert_eq!(
        hand_off(&get(&service(router), "/").await)["data"],
        json!({ "menu": [1, 2] })
    );
}

#[tokio::test]
async fn a_result_past_the_limit_is_left_out_and_logged_and_the_page_is_served() {
    const LIMIT: usize = 1024 * 1024;
    let room = LIMIT - "[1,2]".len() - r#""""#.len();
    for (length, fits) in [(room, true), (room + 1, false)] {
        let service = service(
            Router::builder()
                .layout(menu())
                .route("/", handing_off("big", &"x".repeat(length))),
        );
        let logged = logs::during(async {
            let reply = get(&service, "/").await;
            let data = &hand_off(&reply)["data"];
            assert_eq!(
                (
                    reply.status,
                    data["menu"].is_array(),
                    data["big"].is_string()
                ),
                (200, true, fits)
            );
        });
        let said = logged.await.concat();
        assert_eq!(
            said.contains("`big` is left out") && said.contains("1048576 bytes"),
            !fits,
            "{said}"
        );
    }
}

#[tokio::test]
async fn the_limit_can_be_changed() {
    let router = Router::builder()
        .max_hand_off_size(5)
        .route("/", handing_off("book", "Emma"));
    assert_eq!(get(&service(router), "/").await.texts("script"), [""; 0]);
}

#[tokio::test]
async fn a_key_used_twice_or_a_result_that_is_not_json_is_an_error_that_names_the_key() {
    let pairs = Route::fetch(async |_| Ok(HashMap::from([((1, 2), 3)])))
        .hand_off("pairs")
        .show(|_, _| Html::default());
    let router = Router::builder()
        .layout(menu())
        .route("/menu", handing_off("menu", ""))
        .route("/pairs", pairs);
    let service = service(router);

    for key in ["menu", "pairs"] {
        let logged =
            logs::during(async { assert_eq!(get(&service, &format!("/{key}")).await.status, 500) });
        assert!(logged.await.concat().contains(&format!("`{key}`")));
    }
}

#[test]
fn a_key_of_public_config_used_twice_is_a_fault() {
    let error = Router::<Html>::builder()
        .public_config("a", 1)
        .public_config("a", true)
        .build()
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("the config `a` cannot be used: its key is used twice")
    );
}

#[tokio::test]
async fn a_step_can_hand_off_any_value() {
    let route = html("").before(async |nav| nav.hand_off("theme", &["dark"]));
    let reply = get(&service(Router::builder().route("/", route)), "/").await;
    assert_eq!(hand_off(&reply)["data"], json!({ "theme": ["dark"] }));
}

#[tokio::test]
async fn a_value_that_a_failed_step_or_attempt_handed_off_is_left_out() {
    let attempts = Arc::new(AtomicU32::new(1));
    let retried = Route::fetch(async move |nav| {
        let attempt = attempts.fetch_add(1, Ordering::Relaxed);
        nav.hand_off(if attempt == 1 { "first" } else { "later" }, &attempt)?;
        if attempt < 3 { Err(error(503)) } else { Ok(()) }
    });
    let retried = retried.layer(RetryLayer::new(Retries(2)));
    let refused = Route::<Html>::show(|nav| {
        nav.hand_off("secret", "hidden")?;
        Err::<Html, _>(error(403))
    });
    let router = Router::builder()
        .error_view(status(403), |_, _| Html::text("Refused"))
        .route("/retried", retried.show(|_, ()| Html::text("page")))
        .route("/refused", refused);
    let pages = service(router);
    let reply = get(&pages, "/retried").await;
    assert_eq!(hand_off(&reply)["data"], json!({ "later": 3 }));
    let reply = get(&pages, "/refused").await;
    assert!(reply.text().contains("Refused") && !reply.text().contains("hidden"));
}
