use tower_nav::{Html, Route};

#[derive(serde::Deserialize)]
struct Order {}

fn main() {
    let _ = Route::show(|_| Html::text("")).action(async |_, _: axum::Form<Order>| Ok(()));
}
