use tower::layer::layer_fn;
use tower::{ServiceBuilder, ServiceExt};
use tower_nav::{AfterLayer, BeforeLayer, Filter, Next, Route, Router, Scope};

use crate::support::{Trace, fail, failing, sleep, text, timed, visit};

#[tokio::test(start_paused = true)]
async fn steps_run_inward_then_outward_and_each_waits_for_the_last() {
    let trace = Trace::default();
    let (fetching, showing) = (trace.clone(), trace.clone());
    let route = Route::fetch(async move |_| {
        sleep(10).await;
        fetching.push("fetch");
        Ok(())
    })
    .show(move |_, ()| {
        showing.push("show");
        "page".to_owned()
    })
    .filter(trace.filter("route"));
    let inner = Scope::new()
        .filter(trace.filter("inner"))
        .route("/c", route);
    let outer = Scope::new().filter(trace.filter("outer")).nest("/b", inner);
    let router = Router::builder()
        .filter(trace.filter("router"))
        .nest("/a", outer)
        .build()
        .unwrap();

    assert_eq!(timed(&router, "/a/b/c").await, ("200 page".into(), 90));
    assert_eq!(
        trace.take().join(" "),
        ">router >outer >inner >route fetch show <route <inner <outer <router"
    );
}

#[tokio::test(start_paused = true)]
async fn within_a_level_both_halves_run_in_the_order_declared() {
    let trace = Trace::default();
    let after = trace.clone();
    let route = text("page")
        .filter(trace.filter("a"))
        .before(trace.step(">b"))
        .after(async move |_, page| {
            after.push("<c");
            Ok(page)
        })
        .filter(trace.filter("d"));
    let router = Router::builder().route("/", route).build().unwrap();

    visit(&router, "/").await;
    assert_eq!(trace.take().join(" "), ">a >b >d <a <c <d");
}

#[tokio::test(start_paused = true)]
async fn layers_run_as_written_among_before_filters_and_enclose_after_filters() {
    let trace = Trace::default();
    let layer = |name: &'static str| {
        let after = trace.clone();
        ServiceBuilder::new()
            .layer(BeforeLayer::new(trace.step(name)))
            .layer(AfterLayer::new(async move |_, page| {
                after.push(format!("/{name}"));
                Ok(page)
            }))
    };
    let router = Router::builder()
        .filter(trace.filter("a"))
        .layer(layer("one"))
        .filter(trace.filter("b"))
        .layer(layer("two"))
        .route("/", text("page"))
        .build()
        .unwrap();

    visit(&router, "/").await;
    assert_eq!(trace.take().join(" "), ">a one >b two <a <b /two /one");
}

#[tokio::test(start_paused = true)]
async fn a_filter_is_a_value_that_routes_can_share() {
    let trace = Trace::default();
    let shared = trace.filter("shared");
    let router = Router::builder()
        .route("/a", text("a").filter(shared.clone()))
        .route("/b", text("b").filter(shared))
        .route("/c", text("c"))
        .build()
        .unwrap();

    for (url, events) in [("/a", 2), ("/b", 2), ("/c", 0)] {
        visit(&router, url).await;
        assert_eq!(trace.take().len(), events, "{url}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_list_of_filters_can_be_computed_for_each_navigation() {
    let trace = Trace::default();
    let from = |key: &'static str| {
        let known = [("a", trace.filter("a")), ("b", trace.filter("b"))];
        Filter::computed(move |nav| {
            let wanted: String = nav.query(key).unwrap().unwrap_or_default();
            let chosen = known.iter().filter(|(name, _)| wanted.contains(name));
            chosen.map(|(_, filter)| filter.clone()).collect::<Vec<_>>()
        })
    };
    let route = text("page").filter(from("in"));
    let router = Router::builder()
        .filter(from("out"))
        .route("/", route)
        .build()
        .unwrap();

    for (url, events) in [
        ("/", ""),
        ("/?in=ab", ">a >b <a <b"),
        ("/?out=b&in=a", ">b >a <a <b"),
    ] {
        assert_eq!(visit(&router, url).await, "200 page");
        assert_eq!(trace.take().join(" "), events, "{url}");
    }
}

#[tokio::test]
async fn the_result_of_a_fetch_is_the_argument_of_show() {
    struct Book(u32);

    let book = Route::fetch(async |nav| Ok(Book(nav.param("id")?)))
        .show(|_, Book(id)| format!("book {id}"));
    let router = Router::builder().route("/:id", book).build().unwrap();
    assert_eq!(visit(&router, "/7").await, "200 book 7");
}

#[tokio::test(start_paused = true)]
async fn a_failed_fetch_skips_show_and_every_after_filter() {
    let trace = Trace::default();
    let showing = trace.clone();
    let route = Route::fetch(fail(502)).show(move |_, ()| {
        showing.push("show");
        String::new()
    });
    let router = Router::builder()
        .filter(trace.filter("router"))
        .route("/", route.filter(trace.filter("route")))
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "failed 502 Bad Gateway");
    assert_eq!(trace.take(), [">router", ">route"]);
}

#[tokio::test(start_paused = true)]
async fn after_filters_do_not_run_on_the_page_of_a_handler() {
    let trace = Trace::default();
    let route = failing(404).on_error(async |_, _| Ok(tower_nav::Page::new("sorry".to_owned())));
    let router = Router::builder()
        .filter(trace.filter("router"))
        .route("/", route)
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "404 sorry");
    assert_eq!(trace.take(), [">router"]);
}

#[tokio::test]
async fn a_scopes_guard_covers_all_its_routes_and_no_url_outside_it() {
    let admin = Scope::new()
        .route("/early", text("early"))
        .before(fail(403))
        .route("/late", text("late"));
    let group = Scope::new()
        .before(fail(401))
        .route("/grouped", text("grouped"));
    let router = Router::builder()
        .nest("/admin", admin)
        .nest("", group)
        .route("/administrator", text("open"))
        .build()
        .unwrap();

    for url in ["/admin/early", "/admin/late", "/admin/nowhere"] {
        assert_eq!(visit(&router, url).await, "failed 403 Forbidden", "{url}");
    }
    assert_eq!(visit(&router, "/grouped").await, "failed 401 Unauthorized");
    assert_eq!(visit(&router, "/administrator").await, "200 open");
    for url in ["/nowhere", "/admins", "/"] {
        assert_eq!(visit(&router, url).await, "failed 404 Not Found", "{url}");
    }
}

#[tokio::test]
async fn the_routers_own_layers_see_misses() {
    let trace = Trace::default();
    let errors = trace.clone();
    let router = Router::builder()
        .before(trace.step("filter"))
        .layer(layer_fn(move |next: Next<String>| {
            let errors = errors.clone();
            next.map_err(move |error| {
                errors.push(error.to_string());
                error
            })
        }))
        .build()
        .unwrap();

    visit(&router, "/nowhere").await;
    assert_eq!(trace.take(), ["filter", "404 Not Found"]);
}
