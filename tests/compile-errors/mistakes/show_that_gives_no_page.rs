use tower_nav::{Html, Route};

fn home() -> Route<Html> {
    Route::show(|_| "Home")
}

fn main() {}
