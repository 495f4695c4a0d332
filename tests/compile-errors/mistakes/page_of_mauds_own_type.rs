use maud::html;
use tower_nav::{Page, Route, Router};

fn main() {
    let _ = Router::builder()
        .route("/", Route::show(|_| html! { "Home" }))
        .route("/about", Route::show(|_| Page::new(html! { "About" })));
}
