use tower_nav::{Layout, NavigationRequest, Page, Route, Router, Scope};

use crate::support::{Done, failing, text, visit};

#[derive(Clone)]
struct User(&'static str);

fn attach(name: &'static str) -> impl Fn(NavigationRequest) -> Done + Clone {
    move |nav| {
        nav.insert(User(name));
        std::future::ready(Ok(()))
    }
}

#[tokio::test]
async fn attached_data_is_seen_by_all_later_steps() {
    let route = Route::fetch(async |nav| {
        nav.insert(7_u32);
        Ok(nav.get::<User>()?.0)
    })
    .show(|nav, fetched| Ok(format!("{fetched} {}", nav.get::<u32>()?)));
    let router = Router::builder()
        .before(async |nav| {
            nav.insert(User("nobody"));
            nav.insert(User("ada"));
            Ok(())
        })
        .after(async |nav, page: Page<String>| {
            Ok(Page::new(format!("{} {}", page.view(), nav.get::<u32>()?)))
        })
        .nest("/a", Scope::new().route("/b", route))
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/a/b").await, "200 ada 7 7");
}

#[tokio::test]
async fn error_handlers_see_what_the_failed_route_attached() {
    let route = failing(403).before(async |nav| {
        nav.insert(User("ada"));
        Ok(())
    });
    let router = Router::builder()
        .route("/", route)
        .on_error(async |nav, _| Ok(Page::new(format!("sorry, {}", nav.get::<User>()?.0))))
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "403 sorry, ada");
}

#[tokio::test]
async fn asking_for_data_that_nobody_attached_names_the_type() {
    let route = Route::show(|nav| Ok(nav.get::<User>()?.0.to_owned()));
    let router = Router::builder().route("/", route).build().unwrap();

    let ended = visit(&router, "/").await;
    assert!(
        ended.starts_with("failed 500") && ended.contains("data::User`"),
        "{ended}"
    );
}

#[tokio::test]
async fn what_runs_beside_a_filter_does_not_replace_what_came_before_it() {
    let guard = async |nav: NavigationRequest| {
        nav.insert(nav.get::<User>()?.0);
        Ok(())
    };
    let route = Route::show(|nav| Ok(format!("{} {}", nav.get::<&str>()?, nav.get::<User>()?.0)));
    let router = Router::builder()
        .before(attach("root"))
        .layout(Layout::fetch(attach("layout")).show(|_, content: String| content))
        .route("/", route.before(guard))
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "200 root layout");
}

#[tokio::test]
async fn a_layout_that_waits_for_the_route_comes_after_it() {
    let layout = Layout::fetch(async |nav| Ok(nav.get::<User>()?.0));
    let router = Router::builder()
        .before(attach("root"))
        .layout(
            layout
                .show(|frame, _| frame.data().to_string())
                .after_route(),
        )
        .route("/", text("").before(attach("route")))
        .build()
        .unwrap();

    assert_eq!(visit(&router, "/").await, "200 route");
}
