//! Nested layouts, a slot, breadcrumbs and an error page: `cargo run --example layouts`.

use tower::ServiceExt;
use tower_nav::{
    BoxError, Layout, NavigationError, NavigationRequest, Page, Route, Router, Scope, Slot,
    StatusCode,
};

#[derive(Clone)]
struct Crumb(&'static str);

fn site() -> Layout<String> {
    Layout::fetch(async |_| Ok("Ada's Books")).show(|frame, content| {
        let crumbs = frame.request().metadata_chain::<Crumb>();
        let crumbs: Vec<_> = crumbs.iter().map(|crumb| crumb.0).collect();
        let view = format!("  [{}] {}\n{content}", frame.data(), crumbs.join(" > "));
        Page::new(view).with_title(*frame.data())
    })
}

fn books() -> Scope<String> {
    let book = Route::fetch(async |nav| match nav.param::<u32>("id")? {
        1 => Ok("Emma"),
        _ => Err(NavigationError::not_found().into()),
    })
    .metadata_with(|title| Crumb(title))
    .show(|_, title| Page::new(format!("All about {title}.")).with_title(title));

    let genres = Slot::fetch(async |_| Ok(["Novels", "Poetry"])).show(|_, names| names.join(", "));

    Scope::new()
        .metadata(Crumb("Books"))
        .layout(Layout::show(|frame, content| {
            let sidebar = frame.slot("sidebar").unwrap_or_default();
            format!("  {sidebar} | {content}")
        }))
        .slot("sidebar", genres)
        .route("/:id", book)
}

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let router = Router::builder()
        .metadata(Crumb("Home"))
        .layout(site())
        .route("/", Route::show(|_| "  Welcome.".to_owned()))
        .nest("/books", books())
        .error_view(StatusCode::NOT_FOUND, |_, _| "Nothing here.".to_owned())
        .build()?;

    for url in ["/", "/books/1", "/books/2"] {
        let outcome = router
            .clone()
            .oneshot(NavigationRequest::parse(url)?)
            .await?;
        let page = outcome.into_page().ok_or("not a page")?;
        let title = page.title().unwrap_or_default();
        println!(
            "{url}: {}, titled {title:?}\n{}\n",
            page.status(),
            page.view()
        );
    }
    Ok(())
}
