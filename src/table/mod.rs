//! The built route table: what is known of each route, whatever the view type.

use std::sync::Arc;

use crate::pattern::Matcher;

mod assemble;
mod awaited;
mod lazy;
mod lookup;
mod route_info;
mod running;
mod settings;
mod url_for;
mod verdict;

pub(crate) use awaited::Awaited;
pub(crate) use lazy::LazyTable;
pub(crate) use lookup::Matched;
pub use route_info::RouteInfo;
pub(crate) use route_info::{Kind, LevelInfo, Methods};
pub(crate) use running::RunningActions;
#[cfg(feature = "serde")]
pub(crate) use settings::Public;
pub(crate) use settings::{Config, Settings};
pub(crate) use verdict::Verdict;

pub(crate) struct Table {
    /// The routes that `matcher` knows, then the misses that `miss_matcher` knows, then that of a
    /// scope at `/` if there is one, then the miss of the outermost scope.
    entries: Vec<RouteInfo>,
    first_miss: usize,
    /// The miss for a path that `miss_matcher` does not know.
    last_resort: usize,
    matcher: Matcher,
    miss_matcher: Matcher,
    /// Indexes of the named entries, sorted by name.
    named: Vec<usize>,
    /// Whether a route has an action or is a service. A lazy scope counts, since its routes are not known.
    #[cfg(feature = "server")]
    pub(crate) takes_posts: bool,
    pub(crate) settings: Arc<Settings>,
}

impl Table {
    pub(crate) fn routes(&self) -> impl Iterator<Item = &RouteInfo> {
        self.entries.iter().filter(|entry| entry.is_route())
    }

    /// The miss of the outermost scope.
    pub(crate) fn outermost(&self) -> &RouteInfo {
        &self.entries[self.entries.len() - 1]
    }
}
