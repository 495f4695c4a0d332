use tower_nav::{Html, Route, Router};

fn main() {
    let _ = Router::<Html>::builder().route("/", Route::fetch(async |_| Ok("Emma")));
}
