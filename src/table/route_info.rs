use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use super::LazyTable;
use crate::pattern::Pattern;
use crate::platform::{AnyArc, Lock, dyn_shared};

/// What a router knows of one of its routes.
pub struct RouteInfo {
    pub(crate) pattern: Pattern,
    pub(crate) name: Option<Cow<'static, str>>,
    pub(crate) kind: Kind,
    pub(crate) methods: Methods,
    pub(crate) is_served: bool,
    /// The scopes from the root inward, then the route itself.
    pub(crate) levels: Vec<Arc<LevelInfo>>,
    /// The names that there has been a warning about.
    pub(crate) unplaced_slots: Lock<Vec<Cow<'static, str>>>,
    /// The `Plan<V>` that runs it.
    pub(crate) plan: Box<dyn_shared!(Any)>,
}

/// What a route takes: a GET, a POST, both, or any method.
#[derive(Clone, Copy)]
pub(crate) struct Methods {
    pub(crate) has_page: bool,
    pub(crate) has_action: bool,
    pub(crate) is_service: bool,
}

impl Methods {
    pub(crate) const PAGE: Self = Self {
        has_page: true,
        has_action: false,
        is_service: false,
    };
}

pub(crate) enum Kind {
    Route,
    Fallback,
    /// Stands for every URL under a scope that no route matches.
    Miss,
    /// Stands for every URL under a scope that is not built yet.
    Lazy(LazyTable),
}

/// A scope or a route, at one place in a table. Its address is its identity.
#[derive(Default)]
pub(crate) struct LevelInfo {
    /// The pattern from the root down to this level.
    pub(crate) prefix: String,
    /// The names of the params in `prefix`, for a scope.
    pub(crate) params: Vec<String>,
    pub(crate) metadata: Vec<AnyArc>,
    /// The comment that opens its layout in an HTML page, once that has been needed.
    pub(crate) layout_mark: OnceLock<String>,
}

impl RouteInfo {
    /// The pattern as it was typed, behind the prefixes of its scopes.
    pub fn pattern(&self) -> &str {
        self.pattern.as_str()
    }

    /// The name given with [`Route::name`](crate::Route::name).
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether it answers a GET, as all do but a route [of actions alone](crate::Route::without_page).
    pub fn has_page(&self) -> bool {
        self.methods.has_page
    }

    /// Whether it takes a form.
    pub fn has_action(&self) -> bool {
        self.methods.has_action
    }

    /// Whether its page comes from the server: in a browser, that of `Route::served`.
    pub fn is_served(&self) -> bool {
        self.is_served
    }

    /// Whether an HTTP service answers it: it is mounted, or [stands for one](crate::Route::external).
    pub fn is_service(&self) -> bool {
        self.methods.is_service
    }

    /// The nearest fixed metadata of type `T`: the route's own, or else a scope's.
    pub fn metadata<T: 'static>(&self) -> Option<&T> {
        let values = self.levels.iter().flat_map(|level| &level.metadata);
        values.rev().find_map(|value| value.downcast_ref())
    }

    pub(super) fn lazy(&self) -> Option<&LazyTable> {
        match &self.kind {
            Kind::Lazy(lazy) => Some(lazy),
            _ => None,
        }
    }

    pub(crate) fn is_route(&self) -> bool {
        matches!(self.kind, Kind::Route | Kind::Fallback)
    }

    pub(crate) fn scopes(&self) -> &[Arc<LevelInfo>] {
        self.levels.split_last().map_or(&[], |(_, scopes)| scopes)
    }
}

impl fmt::Debug for RouteInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RouteInfo")
            .field("pattern", &self.pattern())
            .field("name", &self.name())
            .finish_non_exhaustive()
    }
}
