use tower_nav::{Page, Route, Router, Scope};

use crate::support::{failing, visit};

#[derive(Clone)]
struct User(&'static str);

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
