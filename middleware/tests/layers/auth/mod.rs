use serde::{Deserialize, Serialize};
use tower_nav::{BoxError, Html, NavigationRequest, Router, RouterBuilder};
use tower_nav_middleware::auth::{SessionLayer, Visitor};

use crate::support::*;

mod caching;
mod challenges;
mod guards;
mod nearest;
mod roles;
mod session;
mod shared_work;

/// Named for their one role.
#[derive(Clone, Serialize, Deserialize)]
struct User(String);

impl Visitor for User {
    fn has_role(&self, role: &str) -> bool {
        self.0 == role
    }
}

async fn from_header(nav: NavigationRequest) -> Result<Option<User>, BoxError> {
    match header(&nav, "user") {
        Some("unloadable") => Err(failure(503)),
        name => Ok(name.map(|name| User(name.into()))),
    }
}

fn with_session() -> RouterBuilder<Html> {
    Router::builder().layer(SessionLayer::new(from_header))
}

/// The status that each of these gets. An empty name is an anonymous visitor.
async fn statuses<const N: usize>(router: &Router<Html>, url: &str, users: [&str; N]) -> [u16; N] {
    let mut statuses = [0; N];
    for (status, user) in statuses.iter_mut().zip(users) {
        let headers = [("user", user)];
        let headers = if user.is_empty() { &[][..] } else { &headers };
        *status = get_with(router, url, headers).await.status;
    }
    statuses
}
