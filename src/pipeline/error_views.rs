use std::sync::Arc;

use http::StatusCode;

use crate::error::NavigationError;
use crate::layout::ErrorView;
use crate::page::IntoPage;
use crate::platform::{MaybeSend, MaybeSync, opaque_debug};
use crate::request::NavigationRequest;

/// Error views by status, as a value that scopes and routers can share.
///
/// ```
/// use tower_nav::{ErrorViews, Html, Router, StatusCode};
///
/// let views = ErrorViews::new()
///     .view(StatusCode::NOT_FOUND, |_, _| Html::text("Nothing here."))
///     .view(StatusCode::INTERNAL_SERVER_ERROR, |_, error| Html::text(error.message()));
///
/// let shop = Router::builder().error_views(views.clone());
/// let blog = Router::builder().error_views(views);
/// ```
#[must_use]
pub struct ErrorViews<V>(Vec<(StatusCode, ErrorView<V>)>);

opaque_debug!(ErrorViews<V>);

impl<V> ErrorViews<V> {
    /// No views yet.
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Sets the view for a status. The view for 500 also stands in for statuses that have none.
    ///
    /// The error that it gets has a status and a message, but never a source.
    pub fn view<F, P>(mut self, status: StatusCode, view: F) -> Self
    where
        F: Fn(NavigationRequest, NavigationError) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        self.0.push((
            status,
            Arc::new(move |nav, error| view(nav, error).into_page()),
        ));
        self
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub(super) fn get(&self, status: StatusCode) -> Option<&ErrorView<V>> {
        self.0
            .iter()
            .rev()
            .find(|(own, _)| *own == status)
            .map(|(_, view)| view)
    }
}

impl<V> Default for ErrorViews<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> Clone for ErrorViews<V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
