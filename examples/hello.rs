//! A guard, a fetch and a show: `cargo run --example hello`.

use tower::ServiceExt;
use tower_nav::{BoxError, Html, NavigationRequest, Outcome, Redirect, Route, Router};

async fn require_key(nav: NavigationRequest) -> Result<(), BoxError> {
    match nav.query::<String>("key")? {
        Some(_) => Ok(()),
        None => Err(Redirect::to("/login").into()),
    }
}

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let greeting = Route::fetch(async |nav| Ok(nav.param::<String>("name")?.to_uppercase()))
        .show(|_, name| Html::markup(format!("<h1>Hello, {}!</h1>", Html::text(name))))
        .before(require_key);
    let router = Router::builder().route("/hello/:name", greeting).build()?;

    for url in ["/hello/world?key=1", "/hello/world", "/goodbye"] {
        match router.clone().oneshot(NavigationRequest::parse(url)?).await {
            Ok(Outcome::Page(page)) => println!("{url}: {}", page.view()),
            Ok(Outcome::Redirect(redirect)) => println!("{url}: {redirect}"),
            Ok(other) => println!("{url}: {other:?}"),
            Err(error) => println!("{url}: {error}"),
        }
    }
    Ok(())
}
