//! Slots that a route's own show places, and those that nothing does.

use tower_nav::{Html, Layout, Page, Route, Router, Slot, StatusCode, Views};

use crate::support::http::{get, html, service};
use crate::support::{fail, logs, sleep};

fn slot(text: &'static str) -> Slot<Html> {
    Slot::fetch(async |_| {
        sleep(100).await;
        Ok(())
    })
    .show(move |_, ()| Html::text(text))
}

fn placing(name: &'static str) -> Layout<Html> {
    Layout::show(move |frame, content| {
        Html::from_iter([content, frame.slot(name).unwrap_or_default()])
    })
}

#[tokio::test(start_paused = true)]
async fn a_routes_show_places_slots_of_every_kind_with_no_layout() {
    let route = Route::fetch(async |_| {
        sleep(100).await;
        Ok(())
    })
    .show(|nav, ()| {
        let [a, b, c, d, empty] = ["a", "b-->", "c", "d", "empty"].map(|name| nav.slot(name));
        Page::new(Html::markup(format!("{d}|{c}|{b}|{a}|{empty}")))
            .with_slot("c", "page")
            .with_views("d", Views::new("list", || Html::text("list")))
    });
    let router = Router::builder().slot("a", slot("scope"));
    let service = service(router.route("/", route.slot("b-->", slot("route"))));
    let start = tokio::time::Instant::now();
    assert_eq!(
        get(&service, "/").await.summary(),
        "200 list|page|route|scope|"
    );
    assert_eq!(start.elapsed().as_millis(), 100);
}

#[tokio::test(start_paused = true)]
async fn the_show_comes_before_a_layout_and_a_visitors_text_places_nothing() {
    let route = Route::show(|nav| {
        let place = nav.slot("a");
        Html::from_iter([Html::text(place.as_str()), place, Html::text("|")])
    });
    let service = service(
        Router::builder()
            .layout(placing("a"))
            .route("/", route.slot("a", slot("A"))),
    );
    assert_eq!(get(&service, "/").await.summary(), "200 <!--slot:a-->A|");
}

#[tokio::test(start_paused = true)]
async fn a_slot_that_nothing_places_is_warned_of_once_for_each_route() {
    let misspelt = || Route::show(|_| Page::new(Html::default()).with_slot("asdie", "lost"));
    let router = Router::builder()
        .layout(placing("aside"))
        .route("/books/:id", misspelt())
        .route("/authors", html("").slot("asdie", slot("lost")))
        .route("/right", html("").slot("aside", slot("found")));
    let service = service(router);
    let logged = logs::during(async {
        for url in ["/books/1", "/books/2", "/authors", "/right", "/authors"] {
            assert_eq!(get(&service, url).await.status, 200);
        }
    });
    let logged = logged.await;
    assert_eq!(logged.len(), 2, "{logged:?}");
    for (line, route) in logged.iter().zip(["`/books/:id`", "`/authors`"]) {
        assert!(
            ["WARN", "`asdie`", route]
                .iter()
                .all(|it| line.contains(it)),
            "{line}"
        );
    }
}

#[tokio::test(start_paused = true)]
async fn there_is_no_warning_for_an_error_page_or_for_a_slot_that_the_shell_reads() {
    let router = Router::builder()
        .slot("side", slot("side"))
        .route(
            "/refused",
            html("").layout(placing("side")).before(fail(403)),
        )
        .route(
            "/",
            html("home")
                .layout(placing("side"))
                .slot("head", slot("head")),
        )
        .error_view(StatusCode::FORBIDDEN, |_, _| Html::text("no"));
    let service = service(router).document(|document| {
        let page = document.into_page();
        Html::from_iter([
            page.slot("head").cloned().unwrap_or_default(),
            page.into_view(),
        ])
    });
    let logged = logs::during(async {
        assert_eq!(get(&service, "/refused").await.summary(), "403 no");
        assert_eq!(get(&service, "/").await.summary(), "200 headhomeside");
    });
    assert_eq!(logged.await, [""; 0]);
}

#[tokio::test]
async fn computed_names_cannot_flood_the_log() {
    let route =
        Route::show(|nav| Page::new(Html::default()).with_slot(nav.location().to_string(), ""));
    let service = service(Router::builder().route("/:any", route));
    let logged = logs::during(async {
        for number in 0..100 {
            get(&service, &format!("/{number}")).await;
        }
    });
    assert_eq!(logged.await.len(), 16);
}
