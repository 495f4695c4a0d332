use std::time::Duration;

use tower::limit::RateLimitLayer;
use tower_nav::{Html, Route};

fn main() {
    let _ = Route::show(|_| Html::text("Home")).layer(RateLimitLayer::new(5, Duration::from_secs(1)));
}
