use tower_nav::{Html, Redirect, Route};

fn main() {
    let _ = Route::show(|_| Html::text("")).action(async |_, ()| Redirect::to("/"));
}
