//! The layers around the server's fetches.

use std::time::Duration;

use tower::ServiceBuilder;
use tower::layer::util::{Identity, Stack};
use tower_nav::{BoxError, NavigationRequest};
use tower_nav_middleware::auth::visitor;
use tower_nav_middleware::cache::CacheLayer;
use tower_nav_middleware::trace::TraceStepLayer;

use super::Backend;
use super::model::Revision;
use crate::model::User;
use crate::stack::{Persistence, persistence};

type Query = ServiceBuilder<Stack<ServiceBuilder<Persistence>, Stack<TraceStepLayer, Identity>>>;
type Key = (Revision, String);

/// For a step that asks the database.
pub(super) fn query(name: &'static str) -> Query {
    ServiceBuilder::new()
        .layer(TraceStepLayer::new(name))
        .layer(persistence())
}

impl Backend {
    /// For a fetch of the catalogue, which is the same for every visitor until the next edit.
    pub(crate) fn layers(name: &'static str) -> Stack<Query, CacheLayer<Key>> {
        let cache = CacheLayer::keyed(key).capacity(100);
        Stack::new(query(name), cache.fresh_for(Duration::from_secs(600)))
    }
}

fn key(nav: &NavigationRequest) -> Result<Key, BoxError> {
    // If the session did not load, there is no revision, and this gives the reason.
    visitor::<User>(nav)?;
    Ok((nav.get()?, nav.location().as_str().to_owned()))
}
