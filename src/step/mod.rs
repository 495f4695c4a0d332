//! Steps: the services that a route is made of.

use tower::BoxError;
use tower_service::Service;

use crate::platform::{MaybeSend, MaybeSync};

#[cfg(feature = "serde")]
pub(crate) mod action_fn;
mod after;
mod around;
mod before;
mod call;
mod described;
pub(crate) mod erase;
mod fetch;
mod fetcher;
mod filter;
mod from_fn;
#[cfg(feature = "serde")]
mod hand_off;
mod into_redirect;
pub(crate) mod renderer;

#[cfg(feature = "serde")]
pub use action_fn::{ActionFn, action_fn};
pub use after::{After, AfterFuture, AfterLayer};
pub use around::{Around, AroundLayer, Inner, around};
pub use before::{Before, BeforeFuture, BeforeLayer};
pub use described::Described;
pub use fetch::Fetch;
pub use filter::Filter;
pub use from_fn::{AfterFn, ShowFn, StepFn, after_fn, show_fn, step_fn};
#[cfg(feature = "serde")]
pub use hand_off::{HandOff, HandOffFuture, HandOffLayer};
pub use into_redirect::IntoRedirect;

/// A [`Service`] that can be part of a route. Every service with these bounds is one.
///
/// | Step | Request | Response | From a closure |
/// |---|---|---|---|
/// | Before filter | `NavigationRequest` | `()` | [`step_fn`] |
/// | Action | `NavigationRequest` | `()` or a [`Redirect`](crate::Redirect) | `action_fn` |
/// | Fetch | `NavigationRequest` | any `T` | [`step_fn`] |
/// | Show | `(NavigationRequest, T)` | `Page<V>` | [`show_fn`] |
/// | After filter | `(NavigationRequest, Page<V>)` | `Page<V>` | [`after_fn`] |
///
/// For each navigation a step is cloned, and the clone is polled until ready and then called. So
/// what must be shared, such as a limit, has to be shared between clones, as tower's own layers do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a step of a route",
    label = "this does not give a usable `Service<{Request}>`",
    note = "the service must be `Clone + Send + Sync + 'static`, with a `Send` future and an error that converts into `BoxError`",
    note = "if it is not `Clone`, derive that, or put a `tower::buffer::BufferLayer` around it",
    note = "a layer for HTTP requests goes inside `HttpLayer::new`, on a route, a scope or the builder",
    note = "an axum handler or router that has state needs `.with_state(..)`"
)]
pub trait Step<Request>:
    Service<Request, Error: Into<BoxError>, Future: MaybeSend + 'static>
    + Clone
    + MaybeSend
    + MaybeSync
    + 'static
{
}

#[diagnostic::do_not_recommend]
impl<S, Request> Step<Request> for S where
    S: Service<Request, Error: Into<BoxError>, Future: MaybeSend + 'static>
        + Clone
        + MaybeSend
        + MaybeSync
        + 'static
{
}
