//! Telling the listeners and the log of an error.

use std::sync::Arc;

use super::plan::Plan;
use crate::error::NavigationError;
use crate::error::panic::contain_hook;
use crate::platform::{dyn_shared, in_span};
use crate::request::NavigationRequest;

pub(crate) type Listener = Arc<dyn_shared!(Fn(&NavigationRequest, &NavigationError))>;

/// Tells the listeners of an error, unless they know of it. A request that no router has had has none.
pub(super) fn report<V: 'static>(nav: &NavigationRequest, error: &mut NavigationError) {
    if error.mark_reported()
        && !is_silent(nav)
        && let Some(plan) = nav.table().and_then(|it| Plan::<V>::of_root(it))
    {
        for listener in &*plan.listeners {
            in_span(nav.span(), || contain_hook(|| listener(nav, error)));
        }
    }
}

/// Reports and logs an error that no handler is going to take.
pub(crate) fn log_error<V: 'static>(nav: &NavigationRequest, error: &mut NavigationError) {
    report::<V>(nav, error);
    if !is_silent(nav) {
        in_span(nav.span(), || error.log(nav.location().path()));
    }
}

/// Whether nobody is waiting to hear of a failure, or to see its page.
pub(super) fn is_silent(nav: &NavigationRequest) -> bool {
    nav.client().is_some_and(|client| client.is_silent(nav))
}
