use futures_util::TryFutureExt;
use tower::{BoxError, ServiceExt};

use super::Step;
use crate::platform::BoxFuture;
use crate::request::NavigationRequest;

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
    /// It is tower's `oneshot` in a box. Without the box, rustc often cannot tell that the step around
    /// it is `Send`.
    pub fn call<S: Step<Self>>(
        &self,
        service: S,
    ) -> BoxFuture<'static, Result<S::Response, BoxError>> {
        Box::pin(service.oneshot(self.clone()).err_into())
    }
}
