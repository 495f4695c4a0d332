//! What becomes of a failure: it goes to the handlers, and then to its view.

use std::ops::ControlFlow::{self, Break, Continue};
use std::pin::pin;
use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::assemble::{Surroundings, assemble};
use super::plan::Plan;
use super::report::{is_silent, log_error, report};
use crate::error::NavigationError;
use crate::error::panic::{contain, contain_async};
use crate::headers::add_defaults;
use crate::page::{Outcome, Page, Routed};
use crate::platform::MaybeSend;
use crate::request::{Depth, NavigationRequest, Note, Place};

/// For a failure outside the pipeline. It is shown as far inside as the request has come.
pub(crate) async fn recover_outside<V: MaybeSend + 'static>(
    nav: &NavigationRequest,
    failure: NavigationError,
) -> Routed<V> {
    let plan = Plan::<V>::of(nav)?;
    recover(
        plan,
        nav,
        failure,
        Surroundings::new(plan.visible_levels(nav, 0)),
    )
    .await
}

/// Each turn of the loop leaves fewer layouts for the next, so it ends.
pub(super) async fn recover<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut failure: NavigationError,
    mut around: Surroundings<V>,
) -> Routed<V> {
    let mut with_handlers = true;
    while !is_silent(nav) {
        // It may come from another router, whose listeners are not ours.
        failure.mark_unreported();
        let visible = plan.fail(nav, around.visible);
        around.visible = visible;
        let page = match error_page(plan, nav, failure, visible, with_handlers).await {
            Continue(page) => page,
            Break(routed) => return routed,
        };
        failure = match assemble(plan, nav, page, &mut around) {
            Ok(page) => return Ok(Outcome::Page(page)),
            Err(next) if around.visible == visible => return give_up(nav, next.into()),
            Err(next) => match Outcome::from_error(nav, next) {
                Err(failure) => failure,
                outcome => return outcome,
            },
        };
        with_handlers = false;
    }
    Err(failure)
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
    visible: Depth,
    with_handlers: bool,
) -> ControlFlow<Routed<V>, Page<V>> {
    // What is written now belongs to the innermost level that the page is shown inside.
    let nav = &nav.at(Place::after_steps(visible));

    let levels = plan.levels_by_depth().rev().filter(|_| with_handlers);
    let handlers = levels.flat_map(|(depth, it)| it.handlers.iter().map(move |it| (depth, it)));
    let handlers: Vec<_> = handlers.collect();
    let mut handled = None;
    for (depth, handler) in handlers {
        report::<V>(nav, &mut error);
        let public = error.public();
        let passed = std::mem::replace(&mut error, public);
        match contain_async(pin!(async { handler(nav.inside(depth), passed).await })).await {
            Ok(page) => {
                handled = Some(page);
                break;
            }
            Err(next) => error = triage(nav, next)?,
        }
    }

    nav.write(Note::ErrorPage { visible });
    let (mut page, error) = match handled {
        Some(page) => (page, error),
        None => error_view(plan, nav, error)?,
    };
    let extras = page.extras_mut();
    extras.status.get_or_insert(error.status());
    add_defaults(&mut extras.headers, error.headers().clone());
    nav.accept_caching_of(page.headers());
    page.move_layout_data(nav, nav.place());
    Continue(page)
}

/// The view for the error's status or else for 500; and if that fails, the one for 500.
fn error_view<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut error: NavigationError,
) -> ControlFlow<Routed<V>, (Page<V>, NavigationError)> {
    let nearest = |status| {
        let mut levels = plan.levels_by_depth().rev();
        levels.find_map(|(depth, it)| Some((depth, it.error_views.get(status)?)))
    };
    let general = nearest(StatusCode::INTERNAL_SERVER_ERROR);
    let own =
        nearest(error.status()).filter(|own| general.is_none_or(|it| !Arc::ptr_eq(own.1, it.1)));

    for (depth, view) in [own, general].into_iter().flatten() {
        log_error::<V>(nav, &mut error);
        match contain(|| view(nav.inside(depth), error.public())) {
            Ok(page) => return Continue((page, error)),
            Err(next) => error = triage(nav, next)?,
        }
    }
    Break(give_up(nav, error))
}

fn give_up<V: 'static>(nav: &NavigationRequest, mut error: NavigationError) -> Routed<V> {
    log_error::<V>(nav, &mut error);
    Err(error)
}
