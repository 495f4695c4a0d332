use tower_nav::{Html, Route};

tower_nav::path!(Home = "/");

fn main() {
    let _: Route<Html> = Route::show(|_| maud::html! { a href=(Home) { "Home" } });
}
