//! What becomes of an error: it goes to the handlers, and then to its view.

use std::ops::ControlFlow::{self, Break, Continue};
use std::pin::pin;
use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::plan::{Plan, is_silent};
use super::{assemble, discard};
use crate::error::NavigationError;
use crate::error::panic::{contain, contain_async};
use crate::page::{Assembled, Outcome, Page, PageParts, Routed};
use crate::platform::MaybeSend;
use crate::request::{NavigationRequest, StepId};

/// What becomes of an error in a plan with no handlers and no error views.
pub(super) fn without_page<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    error: BoxError,
    parts: &mut PageParts<V>,
) -> Routed<V> {
    match begin(plan, nav, error, parts) {
        Continue(failure) => {
            nav.journal().lock().error_page_levels = Some(parts.visible);
            give_up(plan, nav, failure)
        }
        Break(routed) => routed,
    }
}

/// Goes on with the error page, or breaks with how the navigation ends without one.
///
/// Each turn of the loop leaves fewer layouts for the next, so it ends.
pub(super) async fn with_page<V: MaybeSend + 'static>(
    nav: &NavigationRequest,
    mut error: BoxError,
    mut parts: PageParts<V>,
) -> ControlFlow<Routed<V>, Assembled<V>> {
    let plan = match Plan::of(nav) {
        Ok(plan) => plan,
        Err(error) => return Break(Err(error)),
    };
    let mut with_handlers = true;
    loop {
        let failure = begin(plan, nav, error, &mut parts)?;
        let visible = parts.visible;
        let page = error_page(plan, nav, failure, visible, with_handlers).await?;
        match assemble::page(plan, nav, page, &mut parts) {
            Ok(assembled) => return Continue(assembled),
            Err(next) if parts.visible < visible => (error, with_handlers) = (next, false),
            Err(next) => return Break(give_up(plan, nav, next.into())),
        }
    }
}

/// If the error is a failure, forgets what the levels that failed meant for the page.
fn begin<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    error: BoxError,
    parts: &mut PageParts<V>,
) -> ControlFlow<Routed<V>, NavigationError> {
    let mut failure = triage(nav, error)?;
    // It may come from another router, whose listeners are not ours.
    failure.mark_unreported();
    parts.visible = parts.visible.min(plan.route_level());
    discard::for_error_page(plan, nav, parts.visible);
    Continue(failure)
}

/// Goes on only with a failure that somebody is waiting to see.
fn triage<V>(nav: &NavigationRequest, error: BoxError) -> ControlFlow<Routed<V>, NavigationError> {
    match Outcome::from_error(nav, error) {
        Err(failure) if !is_silent(nav) => Continue(failure),
        routed => Break(routed),
    }
}

/// The page of the first handler that gives one, or else of the error's view.
async fn error_page<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
    visible: u16,
    with_handlers: bool,
) -> ControlFlow<Routed<V>, Page<V>> {
    // What is written now belongs to the innermost level that the page is shown inside.
    let nav = &nav.at(StepId::after_plan(visible.saturating_sub(1)));

    let levels = plan.numbered_levels().rev().filter(|_| with_handlers);
    let handlers = levels.flat_map(|(number, it)| it.handlers.iter().map(move |it| (number, it)));
    let handlers: Vec<_> = handlers.collect();
    let mut handled = None;
    for (level, handler) in handlers {
        plan.report(nav, &mut error);
        let status = error.status();
        let passed = std::mem::replace(&mut error, status.into());
        match contain_async(pin!(async { handler(nav.inside(level), passed).await })).await {
            Ok(page) => {
                handled = Some((page, status));
                break;
            }
            Err(next) => error = triage(nav, next)?,
        }
    }

    nav.journal().lock().error_page_levels = Some(visible);
    let (mut page, status) = match handled {
        Some(handled) => handled,
        None => error_view(plan, nav, error)?,
    };
    page.extras_mut().status.get_or_insert(status);
    nav.accept_caching_of(&page.extras_mut().headers.map);
    page.move_layout_data(nav, nav.step());
    Continue(page)
}

/// The view for the error's status or else for 500; and if that fails, the one for 500.
fn error_view<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
) -> ControlFlow<Routed<V>, (Page<V>, StatusCode)> {
    let nearest = |status| {
        let mut levels = plan.numbered_levels().rev();
        levels.find_map(|(number, it)| Some((number, it.error_views.get(status)?)))
    };
    let general = nearest(StatusCode::INTERNAL_SERVER_ERROR);
    let own =
        nearest(error.status()).filter(|own| general.is_none_or(|it| !Arc::ptr_eq(own.1, it.1)));

    for (level, view) in [own, general].into_iter().flatten() {
        plan.log(nav, &mut error);
        match contain(|| view(nav.inside(level), error.public())) {
            Ok(page) => return Continue((page, error.status())),
            Err(next) => error = triage(nav, next)?,
        }
    }
    Break(give_up(plan, nav, error))
}

fn give_up<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
) -> Routed<V> {
    plan.log(nav, &mut error);
    Err(error)
}
