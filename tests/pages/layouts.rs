use tower::layer::layer_fn;
use tower_nav::{Layout, Page, Redirect, Route, Router, Scope, Slot, step_fn};

use crate::support::{
    Trace, error_views, fail, failing, layout, logs, page, placing, sleep, slot, text, timed, visit,
};

#[tokio::test(start_paused = true)]
async fn three_layouts_a_route_and_two_slots_of_100_ms_each_finish_in_100_ms() {
    let route = Route::fetch(async |_| {
        sleep(100).await;
        Ok("page")
    })
    .show(|_, text| text.to_owned())
    .layout(placing(&["one", "two"]))
    .slot("one", slot("one", 100));
    let inner = Scope::new()
        .layout(layout("inner", 100))
        .slot("two", slot("two", 100))
        .route("/c", route);
    let outer = Scope::new().layout(layout("outer", 100)).nest("/b", inner);
    let router = Router::builder()
        .layout(layout("site", 100))
        .nest("/a", outer)
        .build()
        .unwrap();

    assert_eq!(
        timed(&router, "/a/b/c").await,
        ("200 site(outer(inner(page|one|two)))".into(), 100)
    );
}

fn traced_layout(trace: &Trace, name: &'static str) -> Layout<String> {
    let showing = trace.clone();
    Layout::fetch(trace.step(name)).show(move |_, content| {
        showing.push(format!("show {name}"));
        format!("{name}({content})")
    })
}

fn traced_slot(trace: &Trace, name: &'static str) -> Slot<String> {
    Slot::fetch(trace.step(name)).show(|_, ()| String::new())
}

#[tokio::test(start_paused = true)]
async fn no_fetch_starts_before_the_filters_of_its_own_and_every_enclosing_level() {
    let trace = Trace::default();
    // The filters are declared last, to show that their place makes no difference.
    let route = Route::fetch(trace.step("fetch"))
        .show(|_, ()| String::new())
        .slot("c", traced_slot(&trace, "route-slot"))
        .filter(trace.filter("route"));
    let scope = Scope::new()
        .layout(traced_layout(&trace, "scope-layout"))
        .slot("b", traced_slot(&trace, "scope-slot"))
        .route("/b", route)
        .filter(trace.filter("scope"));
    let router = Router::builder()
        .layout(traced_layout(&trace, "site-layout"))
        .nest("/a", scope)
        .filter(trace.filter("site"))
        .build()
        .unwrap();

    visit(&router, "/a/b").await;
    assert_eq!(
        trace.take().join(" "),
        ">site site-layout >scope scope-layout scope-slot >route route-slot fetch \
         <route <scope <site show scope-layout show site-layout"
    );
}

#[tokio::test]
async fn a_refused_scopes_layout_is_neither_fetched_nor_shown() {
    let trace = Trace::default();
    let admin = Scope::new()
        .layout(traced_layout(&trace, "admin"))
        .slot("side", traced_slot(&trace, "side"))
        .state(trace.step("state"))
        .before(fail(403))
        .route("/", text("secret"));
    let router = Router::builder()
        .layout(traced_layout(&trace, "site"))
        .nest("/admin", admin)
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/admin").await, "403 site(error 403)");
    assert_eq!(trace.take(), ["site", "show site"]);
}

#[tokio::test(start_paused = true)]
async fn a_page_from_a_layer_is_shown_inside_the_layouts_outside_that_layer() {
    let closed = layer_fn(|_| step_fn(async |_| Ok(Page::new("closed".to_owned()))));
    let shop = Scope::new()
        .layer(closed)
        .layout(layout("shop", 10))
        .route("/", text("open"));
    let router = Router::builder()
        .layout(layout("site", 10))
        .nest("/shop", shop)
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/shop").await, "200 site(closed)");
}

#[tokio::test(start_paused = true)]
async fn an_error_page_waits_for_the_data_of_its_layouts_and_a_redirect_does_not() {
    let router = Router::builder()
        .layout(layout("site", 100))
        .route("/broken", failing(502).slot("side", slot("side", 1000)))
        .route(
            "/old",
            text("").before(async |_| Err(Redirect::to("/new").into())),
        )
        .error_views(error_views())
        .build()
        .unwrap();

    assert_eq!(
        timed(&router, "/broken").await,
        ("502 site(error 502)".into(), 100)
    );
    assert_eq!(timed(&router, "/old").await, ("303 -> /new".into(), 0));
}

#[tokio::test]
async fn an_optional_layout_that_fails_is_logged_and_does_not_harm_the_page() {
    let trace = Trace::default();
    let optional = Layout::fetch(async |nav| match nav.location().query() {
        Some("fail") => Err("no menu".into()),
        Some("redirect") => Err(Redirect::to("/login").into()),
        _ => Ok("menu"),
    })
    .show_optional(|frame, content| format!("{:?}({content})", frame.data()));
    let router = Router::builder()
        .layout(optional)
        .route("/", text("page").on_error(trace.handler("handler")))
        .inspect_errors(trace.listener())
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, r#"200 Some("menu")(page)"#);
    assert_eq!(visit(&router, "/?redirect").await, "303 -> /login");
    let logged =
        logs::during(async { assert_eq!(visit(&router, "/?fail").await, "200 None(page)") });
    assert_eq!(logged.await.len(), 1);
    assert_eq!(trace.take(), ["heard 500"]);
}

#[tokio::test]
async fn title_and_meta_tags_come_from_the_page_with_the_layouts_defaults_behind_them() {
    let defaults = |name: &'static str| {
        Layout::show(move |_, content: String| {
            Page::new(content)
                .with_title(name)
                .with_meta("description", name)
                .with_meta(name, "yes")
        })
    };
    let own = Route::show(|_| {
        Page::new(String::new())
            .with_title("own")
            .with_meta("description", "own")
    });
    let scope = Scope::new()
        .layout(defaults("scope"))
        .route("/own", own)
        .route("/bare", text(""));
    let router = Router::builder()
        .layout(defaults("site"))
        .nest("/a", scope)
        .build()
        .unwrap();

    for (url, nearest) in [("/a/own", "own"), ("/a/bare", "scope")] {
        let page = page(&router, url).await;
        let tags: Vec<_> = page
            .meta()
            .iter()
            .map(|tag| (tag.name(), tag.content()))
            .collect();
        assert_eq!(page.title(), Some(nearest));
        assert_eq!(
            tags,
            [("description", nearest), ("scope", "yes"), ("site", "yes")]
        );
    }
}

#[tokio::test]
async fn config_is_readable_in_every_step_and_layout() {
    struct Shop(&'static str);

    let shop = |nav: &tower_nav::NavigationRequest| nav.config::<Shop>().unwrap().0;
    let route = Route::fetch(async move |nav| Ok(format!("{} {}", nav.get::<&str>()?, shop(&nav))))
        .show(move |nav, text| format!("{text} {}", shop(&nav)))
        .before(async move |nav| {
            nav.insert(shop(&nav));
            Ok(())
        });
    let layout = Layout::fetch(async move |nav| Ok(shop(&nav))).show(move |frame, content| {
        format!("{content} {} {}", frame.data(), shop(frame.request()))
    });
    let router = Router::builder()
        .config(Shop("x"))
        .layout(layout)
        .route("/", route)
        .route(
            "/missing",
            Route::show(|nav| Ok(nav.config::<u16>()?.to_string())),
        )
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "200 x x x x x");
    assert!(
        visit(&router, "/missing")
            .await
            .contains("there is no `u16` here")
    );
}
