//! axum's extractors in a step, HTTP layers on a scope, and HTTP services as routes.

use tower_nav::server::{HttpService, Streaming};
use tower_nav::{Html, Layout, RouterBuilder};

mod extractors;
mod layer_bodies;
mod layers;
mod mounts;
mod streams;
#[path = "../support/mod.rs"]
mod support;
mod ways_in;

/// A site whose pages read `[content]`, and whose error pages `[error STATUS]`.
fn site() -> RouterBuilder<Html> {
    tower_nav::Router::builder()
        .layout(Layout::show(|_, content| {
            Html::markup(format!("[{content}]"))
        }))
        .error_view(support::status(500), |_, error| {
            Html::text(format!("error {}", error.status().as_str()))
        })
}

fn streaming(builder: RouterBuilder<Html>) -> Streaming {
    HttpService::streaming(support::http::service(builder))
}
