//! A navigation from match to outcome, in the order it happens.
//!
//! The root scope, each scope inside it and the route are *levels*. A route's [`Plan`] lays its
//! levels end to end, each as its layers and before filters as written, then its state, layout and
//! slots. [`run`] walks in along the plan and comes back out through the after filters.

use std::pin::pin;

use tower::BoxError;

use crate::error::panic::contain_async;
use crate::request::{Cursor, Note};
use crate::{MaybeSend, NavigationError, NavigationRequest, Outcome, Page};

mod arrival;
mod error_views;
mod failures;
mod finish;
mod level;
mod next;
mod parts;
mod plan;
mod recover;
mod scene;
mod side;
mod surround;

pub(crate) use arrival::{Arrival, Deferred};
pub use error_views::ErrorViews;
pub(crate) use level::{LeaveGuard, Level, Stage};
pub use next::{Next, NextFuture};
pub(crate) use plan::{Listener, Plan};
pub(crate) use scene::Scene;

use finish::Finish;
use plan::Op;

/// Runs a request that has been matched.
pub(crate) fn navigate<V: MaybeSend + 'static>(
    nav: NavigationRequest,
) -> impl Future<Output = Result<Outcome<V>, NavigationError>> {
    // Made before the first poll, so that the hooks run even if there never is one.
    let mut finish = Finish::<V>::new(nav);
    async move {
        let nav = finish.request();
        let plan = Plan::<V>::of(nav)?;
        let result = contain_async(pin!(run(plan, nav, 0))).await;

        let concluded = match result {
            Ok(page)
                if plan.is_bare
                    && !page.has_slots()
                    && !nav.has_journal()
                    && nav.visit().is_none() =>
            {
                finish.set_ending(crate::Ending::Page(page.status()));
                return Ok(Outcome::Page(page));
            }
            // Layouts are folded around the page, or errors go to their handlers.
            result => Box::pin(recover::conclude(plan, nav, result)).await,
        };
        arrival::deliver(finish, concluded)
    }
}

/// Runs the plan from operation `from` inward.
async fn run<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    from: u32,
) -> Result<Page<V>, BoxError> {
    let mut ops = plan.ops[from as usize..].iter();
    let (mut page, last) = loop {
        let Some((cursor, op)) = ops.next() else {
            return Err(plan::foreign().into());
        };
        let step = || nav.advance(*cursor);
        let page = match op {
            Op::Before(filter) => {
                filter(step()).await?;
                continue;
            }
            // Each of the rest runs all that is inside it.
            Op::Layer(service) => service(step()).await?,
            Op::Surround(slots) => surround::run(plan, step(), slots).await?,
            Op::Render(render) => render.run(step()).await?,
            Op::Miss => return Err(recover::miss(&step())),
        };
        break (page, *cursor);
    };
    publish(&mut page, nav, last);

    for (cursor, filter) in plan.afters_between(from, last.next) {
        page = filter(nav.at(*cursor), page).await?;
        publish(&mut page, nav, *cursor);
    }
    Ok(page)
}

/// Moves the layout data that a step put on the page to the request, so that all writes are in order.
#[inline]
fn publish<V>(page: &mut Page<V>, nav: &NavigationRequest, by: Cursor) {
    if let Some(extras) = page
        .extras
        .as_mut()
        .filter(|extras| !extras.layout_data.is_empty())
    {
        let notes = extras
            .layout_data
            .drain(..)
            .map(|value| (by, Note::LayoutData(value)));
        nav.journal().lock().notes.extend(notes);
    }
}
