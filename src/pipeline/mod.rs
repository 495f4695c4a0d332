//! A navigation from match to outcome, in the order it happens.
//!
//! The root scope, each scope inside it and the route are *levels*. A route's [`Plan`] lays its
//! levels end to end: of each, the before filters and layers as written, then a filter that
//! opens its state, its `prepare` filters, and then, as the innermost layer, its layout and slots.
//! The route's last filter runs its action, if the navigation submits a form.

use std::ops::ControlFlow::{Break, Continue};
use std::pin::pin;

use tower::BoxError;

use crate::error::panic::contain_async;
use crate::page::{Finished, Outcome, Page, PageParts, Routed};
use crate::platform::MaybeSend;
use crate::request::{Finish, NavigationRequest};

pub(crate) mod action;
mod assemble;
pub(crate) mod discard;
mod error_views;
mod failures;
mod future;
mod layouts;
mod level;
mod miss;
mod next;
mod open_state;
mod plan;
mod recover;
mod run_level;
mod run_once;
mod seams;
mod slot_task;

pub use error_views::ErrorViews;
pub use future::RouterFuture;
pub(crate) use level::{LeaveGuard, Level, Op};
pub use next::{Next, NextFuture};
pub(crate) use plan::{Listener, Plan};

/// A whole navigation. `finish` runs the finish hooks and closes scope state when it is dropped.
async fn navigate<V: MaybeSend + 'static>(finish: Finish) -> Routed<V> {
    let nav = &finish.nav;
    let plan = Plan::<V>::of(nav)?;

    // 1. The steps give a page, or an error. A panic counts as one.
    let shown = contain_async(pin!(run_steps(plan, nav))).await;
    let shown = match shown {
        Ok(page) if assemble::is_needless(plan, nav, &page) => {
            return end(finish, Ok(Outcome::Page(page)));
        }
        shown => shown.map_err(|error| miss::correct_slash_first(nav, error)),
    };

    // 2. A page gets its slots and layouts. An error goes to the handlers, and then to its view.
    let mut parts = PageParts::new(plan.visible_levels(nav, 0));
    let (page, live) = match shown.and_then(|page| assemble::shown(plan, nav, page, &mut parts)) {
        Ok(assembled) => assembled,
        Err(error) if let Some(recover) = plan.recover => match recover(nav, error, parts).await {
            Continue(error_page) => error_page,
            Break(routed) => return end(finish, routed),
        },
        Err(error) => {
            let routed = recover::without_page(plan, nav, error, &mut parts);
            return end(finish, routed);
        }
    };

    // 3. The navigation ends: now, or in a client once its page is displayed.
    match assemble::client_clone::<V>(nav) {
        None => end(finish, Ok(Outcome::Page(page))),
        Some(_) => Ok(Outcome::Page(Finished { live, finish }.attach_to(page))),
    }
}

/// Goes in along the plan from the step that has `nav`, and comes back out through the after filters.
async fn run_steps<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
) -> Result<Page<V>, BoxError> {
    let reach = |step| {
        nav.progress().reach(step);
        nav.at(step)
    };

    let mut ops = plan.ops_after(nav.step())?.iter();
    let (last, mut page) = loop {
        match ops.next() {
            Some((step, Op::Before(filter))) => filter(reach(*step)).await?,
            // A layer runs all the rest, by calling `Next`, which comes back to this function.
            Some((step, Op::Layer(layer))) => {
                let page = layer(reach(*step)).await?;
                if nav.progress().has_failed_inside(*step) {
                    discard::for_page_of_layer(plan, &nav.at(*step), &page);
                }
                break (*step, page);
            }
            // The route's fetch, and then its show.
            None => match &plan.route {
                (step, Some(route)) => break (*step, route.render(reach(*step)).await?),
                (step, None) => return Err(miss::error(&reach(*step))),
            },
        }
    };
    page.move_layout_data(nav, last);

    for (step, filter) in plan.afters_between(nav.step(), last) {
        page = filter(nav.at(*step), page).await?;
        page.move_layout_data(nav, *step);
    }
    Ok(page)
}

#[inline(always)]
fn end<V>(mut finish: Finish, mut routed: Routed<V>) -> Routed<V> {
    finish.ending = Outcome::ending_of(&routed);
    if !finish.nav.journal().is_empty() {
        assemble::settle(&finish, &mut routed);
    }
    routed
}
