use tower_nav::{Html, Route, Router};

fn main() {
    let _ = Router::builder()
        .route("/", Route::show(|_| Html::text("Home")))
        .route("/about", Route::show(|_| "About".to_owned()));
}
