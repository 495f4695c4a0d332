use tower_nav::{Html, Route};

fn main() {
    let _ = Route::fetch(async || Ok("Emma")).show(|_, title| Html::text(title));
}
