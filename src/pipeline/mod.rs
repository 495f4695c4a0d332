//! A navigation from match to outcome, in the order it happens.
//!
//! The root scope, each scope inside it and the route are *levels*. A route's [`Plan`] lays its
//! levels end to end, and [`run_steps`] goes along it.

use std::pin::pin;

use tower::BoxError;

use crate::error::Cancel;
use crate::error::panic::contain_async;
use crate::page::{Outcome, Page, Routed};
use crate::platform::{MaybeSend, boxed};
use crate::request::NavigationRequest;

mod action;
mod action_layers;
mod assemble;
mod beside;
mod error_views;
mod failures;
mod finish;
#[cfg(feature = "serde")]
mod hand_off;
mod level;
mod miss;
mod next;
mod outliving;
mod plan;
mod recover;
mod report;
mod slot;

pub(crate) use action::Action;
use action::run_action;
pub(crate) use action_layers::action_layer;
pub(crate) use assemble::put_in_layouts;
use assemble::{Surroundings, assemble};
use beside::run_with_layout_and_slots;
pub use error_views::ErrorViews;
pub(crate) use finish::Finish;
pub(crate) use level::{LeaveGuard, Level, Op};
use next::run_layer;
pub use next::{Next, NextFuture};
pub(crate) use plan::{Plan, fail_route};
use recover::recover;
pub(crate) use recover::recover_outside;
pub(crate) use report::{Listener, log_error};
pub(crate) use slot::DeferredSlot;

/// One pass through the router. Whoever holds the navigation's [`Finish`] ends it afterwards.
pub(crate) async fn navigate<V: MaybeSend + 'static>(nav: NavigationRequest) -> Routed<V> {
    let (plan, nav) = (Plan::<V>::of(&nav)?, &nav);
    let _running = nav.running();
    if let Some(client) = nav.waiting_client() {
        client.start(nav);
    }

    // 1. The steps give a page, or an error. A panic counts as one.
    let shown = contain_async(pin!(run_steps(plan, nav))).await;
    let shown = shown.map_err(|error| miss::correct_slash_first(nav, error));

    // 2. A page gets its slots and layouts.
    let mut around = Surroundings::new(plan.visible_levels(nav, 0));
    let assembled = shown.and_then(|page| assemble(plan, nav, page, &mut around));
    let error = match assembled {
        Ok(page) => match nav.check_answer(page.status()) {
            Ok(()) => return Ok(Outcome::Page(page)),
            Err(error) => error.into(),
        },
        Err(error) => error,
    };

    // 3. A redirect or a cancel is an outcome. A failure goes to the handlers, and then to its view.
    match Outcome::from_error(nav, error) {
        Err(failure) => Box::pin(recover(plan, nav, failure, around)).await,
        outcome => outcome,
    }
}

/// Goes in along the plan from the step that has `nav`, and comes back out through the after filters.
async fn run_steps<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
) -> Result<Page<V>, BoxError> {
    let mut ops = plan.ops_after(nav.place())?.iter();
    let (last, mut page) = loop {
        let Some((place, op)) = ops.next() else {
            break (
                &plan.route,
                fetch_and_show(plan, nav.reach(plan.route)).await?,
            );
        };
        let step = || nav.reach(*place);
        match op {
            Op::Before(filter) => filter(step()).await?,
            Op::OpenState => boxed(|| open_state(plan, step())).await?,
            Op::Action if nav.post_for_action().is_none() => {}
            Op::Action => {
                if let Some(success) = boxed(|| run_action(plan, step())).await? {
                    // Through the layers, all that is not a page travels as an error.
                    return Err(success.into());
                }
            }
            // These two run all the rest, by calling this function again.
            Op::Layer(layer) => break (place, run_layer(plan, layer, step()).await?),
            Op::Beside => break (place, run_with_layout_and_slots(plan, step()).await?),
        }
    };
    page.move_layout_data(nav, *last);

    for (place, filter) in plan.afters_between(nav.place(), *last) {
        page = filter(nav.at(*place), page).await?;
        page.move_layout_data(nav, *place);
    }
    Ok(page)
}

/// Opens those of a scope's states that its stay lacks.
async fn open_state<V: 'static>(plan: &Plan<V>, nav: NavigationRequest) -> Result<(), BoxError> {
    if let Some(stay) = nav.enter_stay() {
        for open in plan.level_of(&nav).states.iter().skip(stay.opened()) {
            let nav = nav.clone().open_call();
            stay.add(open(nav.clone()).await?);
            nav.keep_through_retries();
        }
    }
    Ok(())
}

async fn fetch_and_show<V: 'static>(
    plan: &Plan<V>,
    nav: NavigationRequest,
) -> Result<Page<V>, BoxError> {
    let Some(route) = &plan.renderer else {
        return Err(miss::error(&nav));
    };
    let data = nav.fetch(route.fetch.as_ref()).await?.ok_or(Cancel)?;
    route.show(nav, data).await
}
