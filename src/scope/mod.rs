//! Declaring routes and scopes.

use std::sync::Arc;

use crate::pipeline::Level;
use crate::platform::used::{LazyScopes, Maybe, Scopes};
use crate::platform::{dyn_shared, opaque_debug};
use crate::{MaybeSend, MaybeSync};

mod methods;
mod route;

pub(crate) use methods::{level_methods, scope_methods};
pub use route::{IntoRoute, Route};

/// Routes under a prefix that share filters, a layout, state and error handling.
///
/// What a scope is given covers all of its routes, wherever they are written, and also the URLs
/// under its prefix that match none of them.
///
/// ```
/// use tower_nav::{Html, NavigationError, Route, Router, Scope, StatusCode};
///
/// fn admin() -> Scope<Html> {
///     Scope::new()
///         .before(async |_| Err(NavigationError::new(StatusCode::FORBIDDEN).into()))
///         .route("/", Route::show(|_| Html::text("Dashboard")))
///         .route("/users", Route::show(|_| Html::text("Users")))
///         .error_view(StatusCode::FORBIDDEN, |_, _| Html::text("Staff only."))
/// }
///
/// let router = Router::builder().nest("/admin", admin()).build()?;
/// # Ok::<_, tower_nav::BuildError>(())
/// ```
#[must_use]
pub struct Scope<V> {
    pub(crate) body: Box<Body<V>>,
}

opaque_debug!(Scope<V>);

pub(crate) struct Body<V> {
    pub(crate) level: Level<V>,
    /// Each with its pattern or prefix.
    pub(crate) children: Vec<(String, Child<V>)>,
}

pub(crate) enum Child<V> {
    Route(Route<V>),
    Fallback(Route<V>),
    Scope(Maybe<Scopes, Scope<V>>),
    Lazy(Maybe<LazyScopes, BuildScope<V>>),
}

pub(crate) type BuildScope<V> = Arc<dyn_shared!(Fn() -> Scope<V>)>;

impl<V> Body<V> {
    pub(crate) fn new() -> Box<Self> {
        Box::new(Self {
            level: Level::default(),
            children: Vec::new(),
        })
    }

    pub(crate) fn add(&mut self, pattern: &str, child: Child<V>) {
        self.children.push((pattern.to_owned(), child));
    }

    /// Drops it without recursion, for which it may be too deep.
    pub(crate) fn dismantle(self) {
        let mut children = self.children;
        while let Some((_, child)) = children.pop() {
            if let Child::Scope(scope) = child
                && let Some(scope) = scope.into_inner()
            {
                children.extend(scope.body.children);
            }
        }
    }
}

impl<V: MaybeSend + 'static> Scope<V> {
    /// An empty scope.
    pub fn new() -> Self {
        Self { body: Body::new() }
    }

    scope_methods!(body);
    level_methods!(body.level);
}

impl<V: MaybeSend + 'static> Default for Scope<V> {
    fn default() -> Self {
        Self::new()
    }
}
