//! Calling the layers around a whole router, which can end a navigation like any step.

use std::pin::pin;

use http::StatusCode;

use crate::error::panic::contain_async;
use crate::error::{Ending, NavigationError};
use crate::page::{Outcome, Routed};
use crate::pipeline::{Plan, discard};
use crate::platform::Lease;
use crate::request::NavigationRequest;
use crate::step::erase::Call;
use crate::table::Table;

pub(super) fn call<V: 'static>(
    layers: Call<Outcome<V>>,
    table: Lease<Table>,
    nav: NavigationRequest,
) -> impl Future<Output = Routed<V>> {
    let ending = Ending::Dropped;
    let unrouted = Unrouted { nav, ending };
    async move {
        let nav = &unrouted.nav;
        let result = contain_async(pin!(async { layers(nav.clone()).await })).await;
        let mut result = result
            .and_then(|outcome| match outcome {
                // A layer made this one itself, so its target is yet to be checked.
                Outcome::Redirect(redirect) if !redirect.is_resolved() => Err(redirect.into()),
                outcome => Ok(outcome),
            })
            .or_else(|error| Outcome::from_error(nav, error));
        if let Ok(Outcome::Page(page)) = &result
            && let Err(error) = check_own_page(&nav.last_heir(), &table, page.status())
        {
            result = Err(error);
        }
        if result.as_ref().is_err_and(|error| !error.is_reported()) {
            discard::for_failure_outside::<V>(&nav.last_heir());
        }
        if let Err(error) = &mut result
            && !error.is_reported()
            && let Some(plan) = table.outermost().plan.downcast_ref::<Plan<V>>()
        {
            plan.log(nav, error);
        }
        unrouted.end(Outcome::ending_of(&result));
        result
    }
}

/// If the layers have answered a submission by themselves, asks what the router would have said.
fn check_own_page(
    nav: &NavigationRequest,
    table: &Lease<Table>,
    status: StatusCode,
) -> Result<(), NavigationError> {
    let (None, Some(admit), Err(skipped)) =
        (nav.matched(), nav.mode().admit, nav.check_answer(status))
    else {
        return Ok(());
    };
    match admit(&nav.detach().match_in(table.clone())).map_err(NavigationError::from) {
        // It is for a fallback service, and none of the router's business.
        Err(miss) if miss.status() == StatusCode::NOT_FOUND => Ok(()),
        Err(refusal) if refusal.status().is_client_error() => Err(refusal),
        _ => Err(skipped),
    }
}

/// Corrects the final slash of a rewritten URL, if it is wrong through no fault of the visitor's.
/// Changing their address would not help, and they must not be sent to the rewritten one.
pub(super) fn correct_rewrite(table: &Table, nav: NavigationRequest) -> NavigationRequest {
    let (address, location) = (nav.address().to_canonical(), nav.location());
    let ends = [address.path(), location.path()].map(|it| it.rsplit('/').next().unwrap_or(it));
    let is_visitors = match ends {
        [own, ""] => own.is_empty() && address.path() != "/",
        // A slash must not go after an extension that the rewrite took off.
        [own, end] => own == end || !(own.is_empty() || own.contains('.')),
    };
    match !is_visitors && table.corrects_slash_of(location) {
        true => nav.rewrite(location.with_other_ending()),
        false => nav,
    }
}

/// Runs the finish hooks of requests that the layers kept from the router, when dropped.
struct Unrouted {
    nav: NavigationRequest,
    ending: Ending,
}

impl Unrouted {
    fn end(mut self, ending: Ending) {
        self.ending = ending;
    }
}

impl Drop for Unrouted {
    fn drop(&mut self) {
        let finish = |nav: &NavigationRequest| {
            if nav.matched().is_none() {
                nav.journal().run_finish_hooks(self.ending);
            }
        };
        self.nav.heirs().for_each(|heir| finish(&heir));
        finish(&self.nav);
    }
}
