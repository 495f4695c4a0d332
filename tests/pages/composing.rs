//! Using one part in several places, and putting tower's parts between ours.

use tower::ServiceBuilder;
use tower::util::MapResponseLayer;
use tower_nav::{Html, Layout, OwnedFrame, Page, Route, Router, Scope, path, show_fn, step_fn};

use crate::support::{fail, go, layout, ms, page, sleep, slot, text, timed, visit};

#[tokio::test(start_paused = true)]
async fn a_clone_of_a_scope_has_all_that_the_original_has() {
    let inner = Scope::new().route("/", text("inner"));
    let scope = Scope::new()
        .layout(layout("frame", 0))
        .layer(MapResponseLayer::new(|page: Page<String>| {
            page.with_title("Layered")
        }))
        .nest("/inner", inner.clone())
        .nest_lazy("/lazy", || Scope::new().route("/", text("lazy")))
        .nest_lazy_async("/later", async move || Ok(inner))
        .fallback(text("fallback"));
    let router = Router::builder()
        .nest("/en", scope.clone())
        .nest("/fi", scope)
        .build()
        .unwrap();
    for (path, content) in [
        ("inner", "inner"),
        ("lazy", "lazy"),
        ("later", "inner"),
        ("x", "fallback"),
    ] {
        for language in ["en", "fi"] {
            let page = page(&router, &format!("/{language}/{path}")).await;
            assert_eq!(page.title(), Some("Layered"));
            assert_eq!(*page.view(), format!("frame({content})"));
        }
    }
}

#[tokio::test]
async fn a_clone_of_a_scope_has_its_typed_paths() {
    path!(About = "/about");
    let scope = Scope::new().at::<About>(text("about"));
    for scope in [scope.clone(), scope] {
        let router = Router::builder().nest("", scope).build().unwrap();
        assert_eq!(visit(&router, "/about").await, "200 about");
    }
}

#[tokio::test]
async fn a_layer_changes_the_type_of_a_fetch_and_metadata_is_computed_on_both_sides() {
    let route = Route::fetch(async |_| Ok(vec!["Emma", "Persuasion"]))
        .metadata_with(|titles| titles[0].to_owned())
        .map_layer(MapResponseLayer::new(|titles: Vec<&str>| titles.len()))
        .metadata_with(usize::to_string)
        .show(|nav, count| format!("{count} {:?}", nav.metadata_chain::<String>()));
    let router = Router::builder().route("/", route).build().unwrap();
    assert_eq!(visit(&router, "/").await, r#"200 2 ["Emma", "2"]"#);
}

#[tokio::test(start_paused = true)]
async fn a_step_calls_a_stack() {
    let stock = ServiceBuilder::new()
        .timeout(ms(10))
        .service(step_fn(async |nav| {
            let millis = nav.param("millis")?;
            sleep(millis).await;
            Ok(millis)
        }));
    let route = Route::fetch(async move |nav| Ok(nav.call(stock).await.ok()));
    let route = route.show(|_, result| format!("{result:?}"));
    let router = Router::builder().route("/:millis", route).build().unwrap();
    assert_eq!(
        [visit(&router, "/5").await, visit(&router, "/50").await],
        ["200 Some(5)", "200 None"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_service_shows_a_layout_and_leaves_other_slots_to_the_outer_one() {
    let inner = ServiceBuilder::new()
        .timeout(ms(10))
        .map_response(|page: Page<String>| page.with_title("Layered"))
        .service(show_fn(|_, frame: OwnedFrame<String, u8>| {
            let (data, slot) = (*frame.data(), frame.slot("a").unwrap());
            format!("{data} {slot} {}", frame.into_content())
        }));
    let outer = show_fn(|_, frame: OwnedFrame<String>| {
        let slots = [frame.slot("a"), frame.slot("b")];
        format!("{slots:?} {}", frame.into_content())
    });
    let route = text("content")
        .slot("a", slot("A", 0))
        .slot("b", slot("B", 0));
    let route = route.layout(Layout::fetch(async |_| Ok(7)).show_service(inner));
    let router = Router::builder()
        .layout(Layout::show_service(outer))
        .route("/", route);
    let page = page(&router.build().unwrap(), "/").await;
    assert_eq!(page.view(), r#"[None, Some("B")] 7 A content"#);
    assert_eq!(page.title(), Some("Layered"));
}

#[tokio::test(start_paused = true)]
async fn a_layouts_service_that_waits_is_told_where_to_do_that() {
    let slow = tower::service_fn(async |_| {
        sleep(1).await;
        Ok::<_, tower::BoxError>(Page::new(String::new()))
    });
    let router = Router::builder()
        .layout(Layout::show_service(slow))
        .route("/", text(""));
    let error = go(&router.build().unwrap(), "/").await.unwrap_err();
    assert!(
        error
            .to_string()
            .contains("do what has to wait in its fetch"),
        "{error}"
    );
}

#[tokio::test]
async fn a_merged_scope_guards_its_own_routes_and_no_miss() {
    let private = Scope::new().before(fail(403)).route("/account", text(""));
    let router = Router::builder().merge(private).build().unwrap();
    for (url, status) in [("/account", 403), ("/nowhere", 404)] {
        assert_eq!(go(&router, url).await.unwrap_err().status(), status);
    }
}

#[tokio::test]
async fn data_that_may_be_absent_is_an_option() {
    let route = Route::show(|nav| {
        format!(
            "{:?} {:?}",
            nav.get_optional::<u8>(),
            nav.get_optional::<i8>()
        )
    });
    let route = route.before(async |nav| {
        nav.insert(1_u8);
        Ok(())
    });
    let router = Router::builder().route("/", route).build().unwrap();
    assert_eq!(visit(&router, "/").await, "200 Some(1) None");
}

#[test]
fn a_page_of_html_takes_markup_as_it_is_and_escapes_text() {
    let pages: [Page<Html>; 2] = [Page::html(maud::html! { b {} }), Page::html("<b>")];
    assert_eq!(
        pages.map(|it| it.into_view().into_string()),
        ["<b></b>", "&lt;b&gt;"]
    );
}

#[tokio::test(start_paused = true)]
async fn a_stack_that_steps_call_gets_their_request_and_is_waited_for() {
    let stack = ServiceBuilder::new()
        .concurrency_limit(1)
        .service(step_fn(async |nav| {
            sleep(10).await;
            Ok(nav.param::<String>("name")?)
        }));
    let route = Route::fetch(async move |nav| {
        let (first, second) = tokio::try_join!(nav.call(stack.clone()), nav.call(stack))?;
        Ok(first + &second)
    });
    let router = Router::builder().route("/:name", route.show(|_, text| text));
    let ended = timed(&router.build().unwrap(), "/ab").await;
    assert_eq!(ended, ("200 abab".to_owned(), 20));
}
