use std::future::pending;

use tower_nav::{Cancel, Layout, Redirect, Route, Router, Scope, Slot};

use crate::support::{Trace, abandon, error_views, fail, failing, layout, text, visit};

#[tokio::test]
async fn scopes_nest_under_prefixes_with_params_that_every_level_sees() {
    let names = |nav: &tower_nav::NavigationRequest| {
        ["owner", "repo", "id"]
            .map(|name| nav.param::<String>(name).unwrap())
            .join(",")
    };
    let repo = Scope::new().route("/issues/:id", Route::show(move |nav| names(&nav)));
    let owner = Scope::new()
        .layout(Layout::show(move |frame, content| {
            format!("{}({content})", names(frame.request()))
        }))
        .nest("/:repo", repo);
    let router = Router::builder().nest("/:owner", owner).build().unwrap();

    assert_eq!(visit(&router, "/a/b/issues/7").await, "200 a,b,7(a,b,7)");
}

#[tokio::test(start_paused = true)]
async fn a_lazy_scope_is_built_once_on_first_use_and_inherits_from_those_around_it() {
    let trace = Trace::default();
    let building = trace.clone();
    let router = Router::builder()
        .layout(layout("site", 10))
        .error_views(error_views())
        .route("/", text("home"))
        .nest_lazy("/shops/:shop", move || {
            building.push("built");
            let stock = Route::show(|nav| Ok(nav.param::<String>("shop")?));
            Scope::new()
                .layout(layout("shop", 10))
                .route("/stock", stock)
        })
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "200 site(home)");
    assert_eq!(trace.take(), [""; 0]);
    assert_eq!(visit(&router, "/shops/a/stock").await, "200 site(shop(a))");
    assert_eq!(
        visit(&router, "/shops/b/nowhere").await,
        "404 site(shop(error 404))"
    );
    assert_eq!(trace.take(), ["built"]);
}

#[tokio::test]
async fn a_lazy_scope_that_cannot_be_built_is_a_500_for_its_own_urls_alone() {
    let router = Router::builder()
        .route("/", text("home"))
        .nest_lazy("/bad", || Scope::new().route("/(", text("")))
        .nest_lazy("/panics", || panic!("on purpose"))
        .build()
        .unwrap();

    for (url, cause) in [
        ("/bad/x", "/bad/("),
        ("/panics", "on purpose"),
        ("/panics", "on purpose"),
    ] {
        let ended = visit(&router, url).await;
        assert!(
            ended.starts_with("failed 500") && ended.contains(cause),
            "{ended}"
        );
    }
    assert_eq!(visit(&router, "/").await, "200 home");
}

fn stateful(trace: &Trace, name: &'static str) -> Scope<String> {
    let (opening, closing) = (trace.clone(), trace.clone());
    let open = async move |_| {
        opening.push(format!("+{name}"));
        Ok(name)
    };
    Scope::new().state_with_close(open, move |name| closing.push(format!("-{name}")))
}

#[tokio::test(start_paused = true)]
async fn state_is_closed_exactly_once_on_every_path_inner_before_outer() {
    let trace = Trace::default();
    let inner = stateful(&trace, "inner")
        .route("/page", text("page"))
        .route("/error", failing(502))
        .route(
            "/redirect",
            text("").before(async |_| Err(Redirect::to("/").into())),
        )
        .route("/cancel", text("").before(async |_| Err(Cancel.into())))
        .route("/panic", text("").before(async |_| panic!("on purpose")))
        .route(
            "/layout",
            text("").layout(Layout::show(|_, _| Err::<String, _>("broken".into()))),
        )
        .route("/hang", text("").before(async |_| pending().await))
        .nest("/refused", stateful(&trace, "refused").before(fail(403)));
    let router = Router::builder()
        .nest("", stateful(&trace, "outer").nest("/a", inner))
        .build()
        .unwrap();

    let once = ["+outer", "+inner", "-inner", "-outer"];
    for path in [
        "page", "page", "error", "redirect", "cancel", "panic", "layout", "miss", "refused",
    ] {
        visit(&router, &format!("/a/{path}")).await;
        assert_eq!(trace.take(), once, "{path}");
    }
    abandon(&router, "/a/hang", 10).await;
    assert_eq!(trace.take(), once);
}

#[tokio::test]
async fn state_is_closed_even_if_the_next_fails_to_open_or_to_close() {
    let trace = Trace::default();
    let router = Router::builder()
        .nest(
            "/open",
            stateful(&trace, "a")
                .state(fail(503))
                .route("/", text("page")),
        )
        .nest(
            "/close",
            stateful(&trace, "a")
                .state_with_close(async |_| Ok(()), |()| panic!("on purpose"))
                .route("/", text("page")),
        )
        .build()
        .unwrap();

    assert_eq!(
        visit(&router, "/open").await,
        "failed 503 Service Unavailable"
    );
    assert_eq!(visit(&router, "/close").await, "200 page");
    assert_eq!(trace.take(), ["+a", "-a", "+a", "-a"]);
}

#[tokio::test]
async fn each_step_gets_the_state_of_the_nearest_scope_around_it() {
    let trace = Trace::default();
    let scope = |name| {
        let layout = Layout::show(|frame, content| {
            let (own, slot) = (
                frame.request().get::<&str>()?,
                frame.slot("side").unwrap_or_default(),
            );
            Ok(format!("{own}({content}|{slot})"))
        });
        stateful(&trace, name).layout(layout)
    };
    let state = |nav: tower_nav::NavigationRequest| Ok(nav.get::<&str>()?.to_owned());
    let inner = scope("inner")
        .slot("side", Slot::show(state))
        .route("/c", Route::show(state));
    let router = Router::builder()
        .nest("/a", scope("outer").nest("/b", inner))
        .build()
        .unwrap();

    assert_eq!(
        visit(&router, "/a/b/c").await,
        "200 outer(inner(inner|inner)|)"
    );
}

#[tokio::test]
async fn on_a_server_every_request_is_the_first_of_a_stay_and_fetches_its_layout() {
    let trace = Trace::default();
    let router = Router::builder()
        .layout(Layout::fetch(trace.step("fetch")).show(|_, content: String| content))
        .route("/", Route::show(|nav| nav.is_first_in_stay().to_string()))
        .build()
        .unwrap();

    assert_eq!(
        [visit(&router, "/").await, visit(&router, "/").await],
        ["200 true"; 2]
    );
    assert_eq!(trace.take(), ["fetch"; 2]);
}

#[tokio::test]
async fn state_stays_open_while_a_detached_request_holds_it() {
    let (trace, (sender, detached)) = (Trace::default(), std::sync::mpsc::channel());
    let route = text("page").before(async move |nav| Ok(sender.send(nav.detach().detach())?));
    let scope = stateful(&trace, "outer").nest("/b", stateful(&trace, "inner").route("/", route));
    let router = Router::builder().nest("/a", scope).build().unwrap();

    assert_eq!(visit(&router, "/a/b").await, "200 page");
    assert_eq!(trace.take(), ["+outer", "+inner"]);
    assert_eq!(detached.recv().unwrap().get::<&str>().unwrap(), "inner");
    assert_eq!(trace.take(), ["-inner", "-outer"]);
}
