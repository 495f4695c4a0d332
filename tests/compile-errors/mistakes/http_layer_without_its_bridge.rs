use tower_nav::{Html, Scope};

fn main() {
    let _ = Scope::<Html>::new().layer(axum::extract::DefaultBodyLimit::max(1));
}
