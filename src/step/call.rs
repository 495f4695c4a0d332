use futures_util::TryFutureExt;
use tower::BoxError;
use tower::util::Oneshot;

use super::Step;
use crate::error::Invalid;
use crate::platform::BoxFuture;
use crate::request::{NavigationRequest, Part, Unfinished};

impl NavigationRequest {
    /// Waits until a service is ready, and calls it with this request: a stack of layers, say, from
    /// inside a step.
    ///
    /// ```
    /// use std::time::Duration;
    /// use tower::ServiceBuilder;
    /// use tower_nav::{Html, Route, step_fn};
    ///
    /// let stock = ServiceBuilder::new()
    ///     .timeout(Duration::from_secs(1))
    ///     .service(step_fn(async |_| Ok(3)));
    ///
    /// let route = Route::fetch(async move |nav| Ok(nav.call(stock).await.unwrap_or(0)))
    ///     .show(|_, count| Html::text(format!("{count} left")));
    /// ```
    ///
    /// Unlike with tower's `oneshot`, a second call of a service is not taken for a retry of the first, so
    /// the cookies and headers of both are sent. A call that fails loses its status, layout data and
    /// hand-offs.
    pub fn call<S: Step<Self>>(
        &self,
        service: S,
    ) -> BoxFuture<'static, Result<S::Response, BoxError>> {
        let nav = self.clone().open_call();
        let calling = Oneshot::new(service, nav.clone()).err_into();
        // The router knows better how much is left of what is inside a layer.
        if matches!(nav.place().part, Part::Layer | Part::Wrap) {
            return Box::pin(calling);
        }
        Box::pin(async move {
            let (unfinished, result) = (Unfinished(&nav), calling.await);
            // A refused form is shown again.
            let has_failed = |error: &BoxError| Invalid::find(&**error).is_none();
            if !result.as_ref().is_err_and(has_failed) {
                unfinished.succeed();
            }
            result
        })
    }
}
