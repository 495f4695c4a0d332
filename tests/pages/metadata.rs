use tower_nav::{Layout, Route, Router, Scope};

use crate::support::{error, error_views, fail, sleep, text, visit};

#[derive(Clone)]
struct Crumb(String);

fn crumb(text: &str) -> Crumb {
    Crumb(text.to_owned())
}

/// The shelf's crumb is computed last, which must not change its place in the chain.
fn router(show: fn(&tower_nav::NavigationRequest) -> String) -> Router<String> {
    let book = Route::fetch(async |nav| match nav.param::<u32>("id")? {
        0 => Err(error(404)),
        id => Ok(id),
    })
    .metadata_with(|id| Crumb(format!("Book {id}")))
    .show(|_, _| String::new());
    let shelf = Layout::fetch(async |_| {
        sleep(10).await;
        Ok("Novels")
    })
    .metadata_with(|name| crumb(name))
    .show(|_, content: String| content);
    let books = Scope::new()
        .metadata(crumb("Books"))
        .layout(shelf)
        .route("/", text(""))
        .route("/:id", book)
        .route(
            "/secret",
            text("").metadata(crumb("Secret")).before(fail(403)),
        );
    Router::builder()
        .metadata(crumb("Home"))
        .layout(Layout::show(move |frame, _| show(frame.request())))
        .route("/", text(""))
        .nest("/books", books)
        .nest(
            "/admin",
            Scope::new().metadata(crumb("Admin")).before(fail(403)),
        )
        .error_views(error_views())
        .build()
        .unwrap()
}

fn chain(nav: &tower_nav::NavigationRequest) -> String {
    let crumbs = nav.metadata_chain::<Crumb>().into_iter();
    crumbs.map(|crumb| crumb.0).collect::<Vec<_>>().join(" > ")
}

#[tokio::test(start_paused = true)]
async fn metadata_is_read_as_the_nearest_value() {
    let router = router(|nav| {
        format!(
            "{} {:?}",
            nav.metadata::<Crumb>().unwrap().0,
            nav.metadata::<u8>()
        )
    });
    assert_eq!(visit(&router, "/").await, "200 Home None");
    assert_eq!(visit(&router, "/books").await, "200 Novels None");
    assert_eq!(visit(&router, "/books/7").await, "200 Book 7 None");
}

#[tokio::test(start_paused = true)]
async fn fixed_and_computed_metadata_is_read_as_a_chain_from_the_root() {
    assert_eq!(
        visit(&router(chain), "/books/7").await,
        "200 Home > Books > Novels > Book 7"
    );
}

#[tokio::test(start_paused = true)]
async fn on_an_error_page_the_chain_has_nothing_of_the_failed_levels() {
    let router = router(chain);
    assert_eq!(
        visit(&router, "/books/0").await,
        "404 Home > Books > Novels"
    );
    assert_eq!(
        visit(&router, "/books/secret").await,
        "403 Home > Books > Novels"
    );
    assert_eq!(visit(&router, "/admin").await, "403 Home");
}
