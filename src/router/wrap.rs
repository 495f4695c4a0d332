//! Calling the layers around a whole router, which can end a navigation like any step.

use std::pin::pin;

use http::StatusCode;
use tower::BoxError;

use super::{Router, admit, turn_away};
use crate::error::panic::contain_async;
use crate::error::{self, Ending, NavigationError};
use crate::page::{Outcome, Routed};
use crate::pipeline::{Plan, fail_route, log_error, recover_outside};
use crate::platform::MaybeSend;
use crate::request::{Kind, NavigationRequest, Part};
use crate::step::erase::Call;
use crate::table::Matched;

/// A method that no route at the URL takes. The layers hear of that, and may rewrite the URL.
pub(super) fn passes_layers(refusal: &BoxError) -> bool {
    Ending::of(&**refusal) == Ending::Failed(StatusCode::METHOD_NOT_ALLOWED)
}

/// `refusal` stands if the layers answer without calling the router.
pub(super) async fn run_layers<V: MaybeSend + 'static>(
    layers: Call<Outcome<V>>,
    nav: NavigationRequest,
    refusal: Option<BoxError>,
) -> Routed<V> {
    let result = contain_async(pin!(async { layers(nav.clone()).await })).await;
    // The layers of an earlier `wrap` have been through this already.
    let is_reported =
        |error: &BoxError| error::find(&**error).is_some_and(NavigationError::is_reported);
    if let Some(refusal) = refusal
        && !nav.has_notes(Kind::Pass)
        && !result.as_ref().is_err_and(is_reported)
    {
        return turn_away(&nav, refusal);
    }
    let mut routed = result
        .and_then(|outcome| match outcome {
            // A layer made this one itself, so its target is yet to be checked.
            Outcome::Redirect(redirect) if !redirect.is_resolved() => Err(redirect.into()),
            outcome => Ok(outcome),
        })
        .or_else(|error| Outcome::from_error(&nav, error));
    if let Ok(Outcome::Page(page)) = &routed
        && let Err(error) = check_own_page(&nav, page.status())
    {
        routed = Err(error);
    }
    match routed {
        Err(error) if !error.is_reported() => Box::pin(fail(&nav, error)).await,
        routed => routed,
    }
}

/// For an error of the layers' own.
async fn fail<V: MaybeSend + 'static>(
    nav: &NavigationRequest,
    mut error: NavigationError,
) -> Routed<V> {
    if let Some(table) = nav.table().filter(|it| it.settings.shows_wrap_errors) {
        let mut pass = nav.last_pass();
        if pass.matched().is_none() {
            let matched = Matched::new(table.clone(), pass.location());
            pass = pass.with_match(matched).enter_pass();
        }
        return recover_outside(&pass, error).await;
    }
    fail_route::<V>(nav);
    log_error::<V>(nav, &mut error);
    Err(error)
}

/// Whether this is the call of a layer around a router like this one, which is waiting for the outcome.
pub(super) fn is_of_layer<V: 'static>(nav: &NavigationRequest) -> bool {
    nav.place().part == Part::Wrap
        && nav
            .table()
            .is_some_and(|it| Plan::<V>::of_root(it).is_some())
        && !nav.has_ended()
}

/// If the layers have answered a submission by themselves, asks what the router would have said.
fn check_own_page(nav: &NavigationRequest, status: StatusCode) -> Result<(), NavigationError> {
    let Err(skipped) = nav.check_answer(status) else {
        return Ok(());
    };
    let nav = nav.last_pass();
    let Some(table) = nav.table().filter(|_| nav.matched().is_none()) else {
        return Ok(());
    };
    let matched = Matched::new(table.clone(), nav.location());
    match admit(&nav.detach().with_match(matched)).map_err(NavigationError::from) {
        // It is for a fallback service, and none of the router's business.
        Err(miss) if miss.status() == StatusCode::NOT_FOUND => Ok(()),
        Err(refusal) if refusal.status().is_client_error() => Err(refusal),
        _ => Err(skipped),
    }
}

impl<V> Router<V> {
    /// Corrects the final slash of a rewritten URL, if it is wrong through no fault of the visitor's.
    /// Changing their address would not help, and they must not be sent to the rewritten one.
    pub(super) fn correct_rewrite(&self, nav: NavigationRequest) -> NavigationRequest {
        if self.wrapped.is_some() || nav.address() == nav.location() {
            return nav;
        }
        let (address, location) = (nav.address().to_canonical(), nav.location());
        let ends = [address.path(), location.path()].map(|it| it.rsplit('/').next().unwrap_or(it));
        let is_visitors = match ends {
            [own, ""] => own.is_empty() && address.path() != "/",
            // A slash must not go after an extension that the rewrite took off.
            [own, end] => own == end || !(own.is_empty() || own.contains('.')),
        };
        match !is_visitors && self.table.corrects_slash_of(location) {
            true => nav.rewrite(location.with_other_ending()),
            false => nav,
        }
    }
}
