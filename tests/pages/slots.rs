use tower_nav::{Layout, Page, Redirect, Route, Router, Scope, Slot, Views};

use crate::support::{Trace, error_views, fail, failing, page, placing, slot, text, timed, visit};

fn broken() -> Slot<String> {
    Slot::fetch(async |_| Err("secret".into())).show(|_, text: String| text)
}

#[tokio::test]
async fn a_page_fills_named_slots() {
    let route = Route::show(|_| {
        Page::new("page".to_owned())
            .with_slot("b", "two")
            .with_slot("a", "one")
    });
    let router = Router::builder()
        .layout(placing(&["a", "b", "c"]))
        .route("/", route)
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/").await, "200 page|one|two|-");
}

#[tokio::test]
async fn a_slot_goes_to_the_innermost_layout_that_asks_and_a_layout_can_fill_one() {
    let inner = Layout::show(|frame, content| {
        Page::new(format!("{content}[{}]", frame.slot("a").unwrap()))
            .with_slot("b", "from the layout")
    });
    let route = Route::show(|_| Page::new("page".to_owned()).with_slot("a", "one")).layout(inner);
    let router = Router::builder()
        .layout(placing(&["a", "b"]))
        .route("/", route)
        .build()
        .unwrap();
    assert_eq!(visit(&router, "/").await, "200 page[one]|-|from the layout");
}

fn with_sidebar(trace: &Trace) -> Router<String> {
    let refused = Scope::new()
        .before(fail(403))
        .slot("side", slot("refused", 10))
        .route("/", text(""));
    let inner = Scope::new()
        .slot("side", slot("inner", 10))
        .route("/broken", failing(502).slot("side", slot("own", 10)));
    Router::builder()
        .layout(placing(&["side"]))
        .slot(
            "side",
            Slot::fetch(trace.step("fetch")).show(|_, ()| "shared".to_owned()),
        )
        .route("/plain", text("plain"))
        .route("/own", text("page").slot("side", slot("own", 10)))
        .route(
            "/filled",
            Route::show(|_| Page::new("page".to_owned()).with_slot("side", "filled")),
        )
        .route("/broken", failing(502).slot("side", slot("own", 10)))
        .nest("/refused", refused)
        .nest("/inner", inner)
        .error_views(error_views())
        .build()
        .unwrap()
}

#[tokio::test(start_paused = true)]
async fn a_scope_fills_a_slot_for_all_routes_that_do_not_fill_it() {
    let trace = Trace::default();
    let router = with_sidebar(&trace);

    assert_eq!(visit(&router, "/own").await, "200 page|own");
    assert_eq!(trace.take(), [""; 0]);
    assert_eq!(visit(&router, "/plain").await, "200 plain|shared");
    assert_eq!(visit(&router, "/filled").await, "200 page|filled");
}

#[tokio::test(start_paused = true)]
async fn an_error_page_has_the_scopes_slot_in_place_of_the_failed_levels() {
    let trace = Trace::default();
    let router = with_sidebar(&trace);
    for (url, ended, fetches) in [
        ("/nowhere", "404 error 404|shared", 1),
        ("/broken", "502 error 502|shared", 1),
        ("/refused", "403 error 403|shared", 1),
        ("/inner/broken", "502 error 502|inner", 0),
    ] {
        assert_eq!(visit(&router, url).await, ended);
        assert_eq!(trace.take().len(), fetches, "{url}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_failure_can_stay_inside_its_slot() {
    let trace = Trace::default();
    let route = text("page")
        .slot("a", broken().on_error(|_, error| error.to_string()))
        .slot("b", slot("fine", 10))
        .on_error(trace.handler("handler"));
    let router = Router::builder()
        .layout(placing(&["a", "b"]))
        .route("/", route)
        .inspect_errors(trace.listener())
        .build()
        .unwrap();

    assert_eq!(
        visit(&router, "/").await,
        "200 page|500 Internal Server Error|fine"
    );
    assert_eq!(trace.take(), ["heard 500"]);
}

#[tokio::test]
async fn a_redirect_does_not_stay_inside_its_slot() {
    let redirecting =
        Slot::fetch(async |_| Err(Redirect::to("/login").into())).show(|_, text: String| text);
    let route = text("page").slot("a", redirecting.on_error(|_, _| String::new()));
    let router = Router::builder().route("/", route).build().unwrap();
    assert_eq!(visit(&router, "/").await, "303 -> /login");
}

#[tokio::test(start_paused = true)]
async fn a_server_waits_for_deferred_slots_and_keeps_their_failures_inside() {
    let loading = |_| "loading".to_owned();
    let route = text("page")
        .slot("a", slot("late", 100).deferred(loading))
        .slot("b", broken().deferred(loading));
    let router = Router::builder()
        .layout(placing(&["a", "b"]))
        .route("/", route)
        .build()
        .unwrap();
    assert_eq!(timed(&router, "/").await, ("200 page|late|-".into(), 100));
}

fn list_or_grid(trace: &Trace) -> Route<String> {
    let trace = trace.clone();
    Route::show(move |nav| {
        let view = |name: &'static str| {
            let trace = trace.clone();
            move || {
                trace.push(name);
                name.to_owned()
            }
        };
        let views = Views::new("list", view("list")).or("grid", view("grid"));
        Page::new(String::new()).with_views(
            "books",
            views.active(nav.location().query().unwrap_or_default()),
        )
    })
}

#[tokio::test]
async fn of_a_slots_named_views_only_the_active_one_is_rendered() {
    let trace = Trace::default();
    let router = Router::builder()
        .layout(placing(&["books"]))
        .route("/", list_or_grid(&trace))
        .build()
        .unwrap();

    for (url, active) in [("/", "list"), ("/?grid", "grid"), ("/?unknown", "list")] {
        assert_eq!(visit(&router, url).await, format!("200 |{active}"));
        assert_eq!(trace.take(), [active]);
    }
}

#[tokio::test]
async fn a_slot_that_no_layout_takes_stays_on_the_page() {
    let router = Router::builder()
        .route("/", list_or_grid(&Trace::default()))
        .build()
        .unwrap();
    assert_eq!(page(&router, "/?grid").await.slot("books").unwrap(), "grid");
}
