//! What follows the steps: a page goes into its layouts, and an error to its handlers and then to
//! its view.

use std::pin::pin;
use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::arrival::Concluded;
use super::parts::{Parts, visible_levels};
use super::plan::is_silent;
use super::{Plan, publish};
use crate::error::panic::{contain, contain_async};
use crate::error::{self, Cancel};
use crate::platform::used::{ErrorHandling, Part};
use crate::request::{Cursor, Role};
use crate::{BoxFuture, MaybeSend, NavigationError, NavigationRequest, Page, Redirect};

/// The error with which the plan for a miss ends.
pub(super) fn miss(nav: &NavigationRequest) -> BoxError {
    let verdict = nav
        .matched()
        .and_then(|matched| matched.found.verdict.as_ref());
    verdict.map_or_else(
        || NavigationError::not_found().into(),
        |verdict| verdict.to_error(),
    )
}

/// Ends because each turn of the loop that fails leaves fewer layouts for the next.
pub(super) async fn conclude<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut result: Result<Page<V>, BoxError>,
) -> Concluded<V> {
    let route = plan.route_level();
    let mut parts = Parts::take(nav);
    // Even a page may not have come through every level: a layer can answer by itself.
    let mut visible = visible_levels(plan, nav, 0);
    let mut handlers_have_run = false;
    loop {
        let page = match result {
            Ok(page) => page,
            Err(error) => {
                let mut error = match triage(nav, error) {
                    Ok(error) => error,
                    Err(diverted) => return *diverted,
                };
                // It may come from another router, whose listeners are not ours.
                error.mark_unreported();
                visible = visible.min(route);
                drop(nav.read(|journal| journal.discard(visible, route)));
                if !ErrorHandling::is_used() {
                    nav.journal().lock().visible = Some(visible);
                    return give_up(plan, nav, error);
                }
                let first_time = !std::mem::replace(&mut handlers_have_run, true);
                let page: BoxFuture<'_, _> =
                    Box::pin(error_page(plan, nav, error, visible, first_time));
                match page.await {
                    Ok(page) => page,
                    Err(concluded) => return *concluded,
                }
            }
        };
        match parts.compose(plan, nav, page, visible) {
            Ok(concluded) => return concluded,
            Err((level, error)) if level < visible || !handlers_have_run => {
                (visible, result) = (level, Err(error));
            }
            Err((_, error)) => return give_up(plan, nav, error.into()),
        }
    }
}

/// Tells a failure from a redirect or a cancel, which conclude the navigation.
fn triage<V>(
    nav: &NavigationRequest,
    error: BoxError,
) -> Result<NavigationError, Box<Concluded<V>>> {
    if let Some(redirect) = error::find::<Redirect>(&*error) {
        return match nav.resolve_redirect(redirect.clone(), nav.base()) {
            Ok(redirect) => Err(Box::new(Concluded::Redirect(redirect))),
            Err(error) => Ok(error),
        };
    }
    match error::find::<Cancel>(&*error) {
        Some(_) => Err(Box::new(Concluded::Cancelled)),
        None if is_silent(nav) => Err(Box::new(Concluded::Failed(error.into()))),
        None => Ok(error.into()),
    }
}

async fn error_page<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
    visible: u16,
    with_handlers: bool,
) -> Result<Page<V>, Box<Concluded<V>>> {
    // What is written now belongs to the innermost level that the page is shown inside.
    let level = visible.saturating_sub(1);
    let nav = &nav.at(Cursor {
        next: u32::MAX,
        level,
        role: Role::Filter,
    });

    let handlers = plan
        .levels
        .iter()
        .rev()
        .flat_map(|level| level.handlers.iter());
    let handlers: Vec<_> = handlers.filter(|_| with_handlers).collect();
    let mut handled = None;
    for handler in handlers {
        plan.report(nav, &mut error);
        let status = error.status();
        let passed = std::mem::replace(&mut error, status.into());
        match contain_async(pin!(async { handler(nav.clone(), passed).await })).await {
            Ok(page) => {
                handled = Some((page, status));
                break;
            }
            Err(next) => error = triage(nav, next)?,
        }
    }

    nav.journal().lock().visible = Some(visible);
    let (mut page, status) = match handled {
        Some(handled) => handled,
        None => error_view(plan, nav, error)?,
    };
    page.extras_mut().status.get_or_insert(status);
    publish(&mut page, nav, nav.cursor());
    Ok(page)
}

/// The view for the error's status or else for 500; and if that fails, the one for 500.
fn error_view<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
) -> Result<(Page<V>, StatusCode), Box<Concluded<V>>> {
    let nearest = |status| {
        plan.levels
            .iter()
            .rev()
            .find_map(|level| level.error_views.get(status))
    };
    let general = nearest(StatusCode::INTERNAL_SERVER_ERROR);
    let own = nearest(error.status()).filter(|own| general.is_none_or(|it| !Arc::ptr_eq(own, it)));

    for view in [own, general].into_iter().flatten() {
        plan.log(nav, &mut error);
        match contain(|| view(nav.clone(), error.public())) {
            Ok(page) => return Ok((page, error.status())),
            Err(next) => error = triage(nav, next)?,
        }
    }
    Err(Box::new(give_up(plan, nav, error)))
}

fn give_up<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
) -> Concluded<V> {
    plan.log(nav, &mut error);
    Concluded::Failed(error)
}
