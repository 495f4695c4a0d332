use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use tower::util::MapRequestLayer;
use tower_nav::{Html, NavigationRequest, Route, Router, RouterBuilder, Scope};

use crate::support::http::{get, html, post, request, send, service};
use crate::support::{
    Trace, abandon, error, error_views, layout, sleep, submit, text, timed, visit,
};

/// `/admin` takes 100 ms to load. The first loads end as `failures` say: with a status, or 0 for a panic.
fn site(trace: &Trace, failures: &'static [u16]) -> RouterBuilder<String> {
    let (trace, calls) = (trace.clone(), Arc::<AtomicU32>::default());
    Router::builder()
        .layout(layout("site", 0))
        .error_views(error_views())
        .route("/", text("home"))
        .nest_lazy_async("/admin", async move || {
            trace.push("load");
            sleep(100).await;
            match failures.get(calls.fetch_add(1, Ordering::SeqCst) as usize) {
                Some(0) => panic!("in a load"),
                Some(status) => return Err(error(*status)),
                None => {}
            }
            let user = Route::show(|nav| Ok(nav.param::<String>("id")?));
            Ok(Scope::new().route("/users/:id", user.name("user").action(async |_, ()| Ok(()))))
        })
}

#[tokio::test(start_paused = true)]
async fn it_is_loaded_once_for_all_who_ask_and_holds_up_nobody_else() {
    let trace = Trace::default();
    let router = site(&trace, &[]).build().unwrap();
    assert_eq!(timed(&router, "/").await, ("200 site(home)".into(), 0));
    assert!(router.url_for("user", &[("id", &1)]).is_err());
    assert_eq!(trace.take(), [""; 0]);

    let urls = ["/admin/users/1", "/admin/users/2/", "/admin/nope", "/"];
    let ended = futures_util::future::join_all(urls.map(|url| timed(&router, url))).await;
    let expected = [
        ("200 site(1)", 100),
        ("308 -> /admin/users/2", 100),
        ("404 site(error 404)", 100),
        ("200 site(home)", 0),
    ];
    assert_eq!(ended, expected.map(|(text, time)| (text.into(), time)));
    assert_eq!(timed(&router, "/admin/users/3").await.1, 0);
    assert_eq!(
        router.url_for("user", &[("id", &1)]).unwrap().as_str(),
        "/admin/users/1"
    );
    assert_eq!(trace.take(), ["load"]);
}

#[tokio::test(start_paused = true)]
async fn a_failure_reaches_all_who_wait_and_is_tried_again_next_time() {
    let trace = Trace::default();
    let router = site(&trace, &[503, 0]).inspect_errors(trace.listener());
    let router = router.build().unwrap();
    let url = "/admin/users/1";
    let (page, form) = tokio::join!(visit(&router, url), submit(&router, url, &[]));
    assert_eq!([page, form], ["503 site(error 503)"; 2]);
    assert_eq!(visit(&router, url).await, "500 site(error 500)");
    assert_eq!(visit(&router, url).await, "200 site(1)");
    assert_eq!(
        trace.take().join(", "),
        "load, heard 503, heard 503, load, heard 500, load"
    );
}

#[tokio::test(start_paused = true)]
async fn the_load_goes_on_when_all_who_asked_have_left() {
    let trace = Trace::default();
    let router = site(&trace, &[]).build().unwrap();
    abandon(&router, "/admin/users/1", 10).await;
    abandon(&router, "/admin/users/1", 10).await;
    sleep(50).await;
    assert_eq!(
        timed(&router, "/admin/users/1").await,
        ("200 site(1)".into(), 30)
    );
    assert_eq!(trace.take(), ["load"]);
}

#[tokio::test(start_paused = true)]
async fn outer_steps_run_once_and_see_the_route_also_behind_a_rewrite() {
    let trace = Trace::default();
    let own = trace.clone();
    let note = async move |nav: NavigationRequest| {
        own.push(nav.route().unwrap().pattern());
        Ok(())
    };
    let rewrite = MapRequestLayer::new(|nav: NavigationRequest| {
        nav.rewrite("/admin/users/7".parse().unwrap())
    });
    let router = site(&trace, &[]).before(note).on_finish(trace.finish());
    let router = router.build().unwrap().wrap(rewrite);
    assert_eq!(visit(&router, "/me").await, "200 site(7)");
    assert_eq!(trace.take(), ["load", "/admin/users/:id", "Page(200)"]);
}

#[tokio::test]
async fn lazy_scopes_of_both_kinds_nest_and_a_fault_in_one_is_a_500() {
    let inner = async || Ok(Scope::new().route("/", text("deep")));
    let middle = move || Scope::new().nest_lazy_async("/c", inner);
    let router = Router::builder()
        .nest_lazy_async("/a", async move || Ok(Scope::new().nest_lazy("/b", middle)))
        .nest_lazy_async("/bad", async || Ok(Scope::new().route("/(", text(""))));
    let router = router.build().unwrap();
    assert_eq!(visit(&router, "/a/b/c").await, "200 deep");
    let failure = visit(&router, "/bad").await;
    assert!(
        failure.starts_with("failed 500") && failure.contains("`/bad/(`"),
        "{failure}"
    );
}

#[tokio::test]
async fn the_first_request_may_be_a_post_or_one_for_the_fallback_service() {
    let fresh = || {
        service(
            Router::<Html>::builder().nest_lazy_async("/admin", async || {
                let form = html("form").action(async |_, ()| Ok(()));
                Ok(Scope::new()
                    .route("/form", form)
                    .route("/page", html("page")))
            }),
        )
    };
    assert_eq!(get(&fresh(), "/admin/page").await.summary(), "200 page");
    assert_eq!(post(&fresh(), "/admin/form", "").await.status, 303);
    let refused = post(&fresh(), "/admin/page", "").await;
    assert_eq!(
        (refused.status, refused.header("allow")),
        (405, vec!["GET, HEAD"])
    );

    let other = axum::Router::new().fallback(async || "other");
    let reply = send(&fresh().fallback(other), request("GET", "/admin/nope")).await;
    assert_eq!(reply.text(), "other");
}

#[tokio::test]
async fn a_form_for_a_lazy_scope_that_cannot_be_built_is_a_500_too() {
    let service =
        service(Router::builder().nest_lazy("/bad", || Scope::new().route("/(", html(""))));
    assert_eq!(post(&service, "/bad", "").await.status, 500);
}

#[tokio::test(start_paused = true)]
async fn the_routers_finish_hook_hears_of_a_request_that_is_dropped_while_it_waits() {
    let trace = Trace::default();
    let router = site(&trace, &[]).on_finish(trace.finish()).build().unwrap();
    abandon(&router, "/admin/users/1", 10).await;
    assert_eq!(trace.take(), ["load", "Dropped"]);
}

#[tokio::test(start_paused = true)]
async fn a_rewrite_with_the_wrong_slash_is_corrected_for_the_first_visitor_too() {
    let rewrite = MapRequestLayer::new(|nav: NavigationRequest| {
        nav.rewrite("/admin/users/7/".parse().unwrap())
    });
    let router = site(&Trace::default(), &[]).build().unwrap().wrap(rewrite);
    assert_eq!(visit(&router, "/me.html").await, "200 site(7)");
}
