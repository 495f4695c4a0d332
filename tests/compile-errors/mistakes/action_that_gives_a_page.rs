use tower_nav::{Html, Route};

fn main() {
    let _ = Route::show(|_| Html::text("A form")).action(async |_, ()| Ok(Html::text("Saved")));
}
