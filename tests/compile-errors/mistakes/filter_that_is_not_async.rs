use tower_nav::{Html, Route};

fn main() {
    let _ = Route::show(|_| Html::text("Home")).before(|_| Ok(()));
}
