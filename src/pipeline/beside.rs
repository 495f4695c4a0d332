//! A level's layout fetch and slots, beside everything inside the level.

use std::future::{poll_fn, ready};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;

use tower::BoxError;

use super::failures::{Failures, is_failure};
use super::level::Level;
use super::plan::Plan;
use super::report::log_error;
use super::run_steps;
use super::slot::SlotTask;
use crate::error::panic::contain_async;
use crate::layout::Layout;
use crate::page::Page;
use crate::platform::{BoxFuture, MaybeSend, boxed};
use crate::request::{Cause, Failure, NavigationRequest, Note, Place, Unfinished};
use crate::step::renderer::unbox;

/// A level's filters have passed by now. Boxed, since it is recursive.
pub(super) fn run_with_layout_and_slots<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: NavigationRequest,
) -> BoxFuture<'_, Result<Page<V>, BoxError>> {
    Box::pin(async move {
        let layout = plan.level_of(&nav).layout.as_ref();
        let (early, late) = (layout.filter(|it| !it.waits), layout.filter(|it| it.waits));
        let slots = slots_in_effect(&plan.levels[nav.place().level()..]);

        let mut failures = Failures::new(&nav);
        let inside = pin!(run_steps(plan, &nav));
        let page = join(plan, &nav, early, slots, inside, &mut failures).await?;
        if (late.is_some() || failures.any()) && nav.cause() != Cause::Preload {
            boxed(|| catch_up(plan, &nav, late, &mut failures)).await?;
        }
        failures.into_result(page)
    })
}

/// Runs what had to wait for the inside of the level: a layout that asked to, and the slots of an
/// error page that the failed levels were to fill.
async fn catch_up<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    layout: Option<&Layout<V>>,
    failures: &mut Failures<'_, V>,
) -> Result<(), BoxError> {
    let (depth, own) = (nav.place().depth, nav.place().level());
    let mut slots = Vec::new();
    if failures.any() {
        if depth == plan.route.depth {
            return Ok(());
        }
        let visible = plan.fail(nav, plan.visible_levels(nav, depth));
        let has_started = |index| slots_in_effect(&plan.levels[own..]).any(|it| it == index);
        let shown = slots_in_effect(&plan.levels[own..visible.into()]);
        slots.extend(shown.filter(|index| !has_started(*index)));
    }
    let nav = &nav.at(Place::after_steps(depth).with_part(nav.place().part));
    let nothing = pin!(ready(Ok(())));
    join(plan, nav, layout, slots.into_iter(), nothing, failures).await?;
    Ok(())
}

/// The slots of the first level that no level inside it fills.
fn slots_in_effect<V>(levels: &[Arc<Level<V>>]) -> impl Iterator<Item = u16> {
    let own = levels.first().map_or(&[][..], |level| &level.slots);
    (0..own.len() as u16).filter(|&index| {
        let mut inner = levels.iter().skip(1).flat_map(|it| &it.slots);
        inner.all(|(name, _)| *name != own[usize::from(index)].0)
    })
}

/// Leaves what the layout has fetched in the log.
async fn fetch_layout<V: 'static>(
    layout: Option<&Layout<V>>,
    nav: &NavigationRequest,
) -> Result<(), BoxError> {
    let Some(layout) = layout.filter(|it| it.fetch.is_some()) else {
        return Ok(());
    };
    let steps = nav.clone().open_call();
    let unfinished = Unfinished(&steps);
    let fetched = contain_async(pin!(steps.fetch(layout.fetch.as_ref()))).await;
    match (fetched, &layout.stand_in) {
        (Ok(None), _) => {}
        (Ok(Some(data)), _) => nav.write(Note::Fetched {
            value: unbox(data)?,
            is_reusable: !layout.waits,
        }),
        (Err(error), Some(stand_in)) if is_failure(&error) => {
            log_error::<V>(nav, &mut nav.classify(error));
            steps.fail(Failure::Contained);
            nav.write(Note::Fetched {
                value: stand_in.clone(),
                is_reusable: false,
            });
        }
        (Err(error), _) => return Err(error),
    }
    unfinished.succeed();
    Ok(())
}

/// Drives a layout's fetch, slots and `inner` side by side, and gives what `inner` gave. In a
/// submission `inner` runs alone, until its action has refused the form or it has ended.
///
/// An error ends the level at once: the layout failed, or something redirected or cancelled. Any
/// other goes to `failures` and waits for the rest, since the error page is going to need them.
async fn join<V: MaybeSend + 'static, T>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    layout: Option<&Layout<V>>,
    mut unstarted: impl Iterator<Item = u16>,
    // Pinned by the caller, so that it is not stored twice.
    inner: Pin<&mut impl Future<Output = Result<T, BoxError>>>,
    failures: &mut Failures<'_, V>,
) -> Result<Option<T>, BoxError> {
    let (level, mut slots) = (plan.level_of(nav), Vec::new());
    let mut layout = pin!(fetch_layout(layout, nav));
    let mut inner = pin!(contain_async(inner));
    let (mut has_layout, mut has_inner, mut output) = (false, false, None);
    // An error page has nothing of the route in it, so there a failure waits for nothing.
    let fails_fast = nav.place().depth == plan.route.depth;

    poll_fn(|cx| {
        let must_wait = !has_inner && nav.awaits_action();
        if !must_wait {
            has_layout = has_layout || layout.as_mut().poll(cx)?.is_ready();
            slots.extend(unstarted.by_ref().map(|it| SlotTask::start(level, it, nav)));
            for slot in &mut slots {
                if let Poll::Ready(Err(error)) = slot.poll(cx) {
                    failures.push_last(error)?;
                }
            }
        }
        if !has_inner && let Poll::Ready(result) = inner.as_mut().poll(cx) {
            has_inner = true;
            match result {
                Ok(value) => output = Some(value),
                Err(error) => failures.push_first(error)?,
            }
            if must_wait {
                cx.waker().wake_by_ref();
            }
        }

        let is_done = has_layout && has_inner && !slots.iter().any(SlotTask::holds_up);
        if is_done || (fails_fast && failures.any()) {
            Poll::Ready(Ok::<_, BoxError>(()))
        } else {
            Poll::Pending
        }
    })
    .await?;

    slots.into_iter().try_for_each(SlotTask::defer)?;
    Ok(output)
}
