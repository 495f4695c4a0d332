//! Declaring routes and scopes.

use crate::pipeline::Level;
use crate::platform::{MaybeSend, MaybeSync, opaque_debug};

mod actions;
mod compile;
mod methods;
mod route;

pub(crate) use compile::Compiler;
use compile::Defer;
pub(crate) use methods::{level_methods, scope_methods};
#[cfg(all(feature = "axum", not(target_family = "wasm")))]
pub(crate) use route::leave_to_browser;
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
    pub(crate) level: Box<Level<V>>,
    /// Each with its pattern or prefix.
    pub(crate) children: Vec<(String, Child<V>)>,
}

opaque_debug!(Scope<V>);

pub(crate) enum Child<V> {
    Route(Route<V>),
    Fallback(Route<V>),
    Scope(Scope<V>),
    /// The route of a typed path, whose pattern has the prefixes of its scopes in it.
    At(Route<V>),
    Lazy(Defer<V>),
}

impl<V: MaybeSend + 'static> Scope<V> {
    /// An empty scope.
    pub fn new() -> Self {
        let (level, children) = Default::default();
        Self { level, children }
    }

    scope_methods!();
    level_methods!(level);

    pub(crate) fn add(&mut self, pattern: &str, child: Child<V>) {
        self.children.push((pattern.to_owned(), child));
    }

    /// Drops it without recursion, for which it may be too deep.
    fn dismantle(self) {
        let mut children = self.children;
        while let Some((_, child)) = children.pop() {
            if let Child::Scope(scope) = child {
                children.extend(scope.children);
            }
        }
    }
}

impl<V: MaybeSend + 'static> Default for Scope<V> {
    fn default() -> Self {
        Self::new()
    }
}

/// A clone shares the steps and layers of the original, and so also their limits.
impl<V> Clone for Scope<V> {
    fn clone(&self) -> Self {
        let (level, children) = (self.level.clone(), self.children.clone());
        Self { level, children }
    }
}

impl<V> Clone for Child<V> {
    fn clone(&self) -> Self {
        match self {
            Self::Route(route) => Self::Route(route.clone()),
            Self::Fallback(route) => Self::Fallback(route.clone()),
            Self::Scope(scope) => Self::Scope(scope.clone()),
            Self::At(route) => Self::At(route.clone()),
            Self::Lazy(defer) => Self::Lazy(defer.clone()),
        }
    }
}
