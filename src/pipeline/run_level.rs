//! A level's layout and slots, beside everything inside the level.

use std::future::{poll_fn, ready};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::Poll;

use tower::BoxError;

use super::discard::{self, Unfinished};
use super::failures::{Failures, is_failure};
use super::level::Level;
use super::next::run_inside;
use super::plan::Plan;
use super::slot_task::SlotTask;
use crate::error::panic::contain_async;
use crate::layout::Layout;
use crate::page::Page;
use crate::platform::MaybeSend;
use crate::request::{NavigationRequest, Note, Preloaded, StepId, StepKind};
use crate::step::renderer::unbox;

/// The innermost layer of a level. A level's filters have passed by now.
pub(super) async fn run_level<V: MaybeSend + 'static>(
    nav: NavigationRequest,
) -> Result<Page<V>, BoxError> {
    let plan = Plan::<V>::of(&nav)?;
    let from_here = &plan.levels[nav.step().level().into()..];
    let level = &*from_here[0];
    nav.progress().reach(nav.step().with_kind(StepKind::Layout));

    let mut failures = Failures::new(plan, &nav);
    let early = level.layout.as_ref().filter(|layout| !layout.waits);
    let slots = slots_in_effect(from_here);
    let page = join(
        plan,
        &nav,
        early,
        slots,
        pin!(run_inside(&nav)),
        &mut failures,
    )
    .await?;

    let late = level.layout.as_ref().filter(|layout| layout.waits);
    if (late.is_some() || failures.any()) && !nav.mode().is_preload() {
        Box::pin(catch_up(plan, &nav, late, &mut failures)).await?;
    }
    failures.into_result(page)
}

/// Runs what had to wait for the inside of the level: a layout that asked to, and the slots of an
/// error page that the failed levels were to fill.
async fn catch_up<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    layout: Option<&Layout<V>>,
    failures: &mut Failures<'_, V>,
) -> Result<(), BoxError> {
    let (number, route) = (nav.step().level(), plan.route_level());
    let mut slots = Vec::new();
    if failures.any() {
        if number == route {
            return Ok(());
        }
        let visible = plan.visible_levels(nav, number + 1).min(route);
        discard::levels(plan, nav, visible);
        let has_started =
            |index| slots_in_effect(&plan.levels[number.into()..]).any(|it| it == index);
        let shown = slots_in_effect(&plan.levels[number.into()..visible.into()]);
        slots.extend(shown.filter(|index| !has_started(*index)));
    }
    let nav = &nav.at(StepId::after_plan(number));
    join(
        plan,
        nav,
        layout,
        slots.into_iter(),
        pin!(ready(Ok(()))),
        failures,
    )
    .await?;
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

async fn fetch_layout<V: 'static>(
    plan: &Plan<V>,
    layout: Option<&Layout<V>>,
    nav: &NavigationRequest,
) -> Result<(), BoxError> {
    let Some(
        layout @ Layout {
            fetch: Some(fetch), ..
        },
    ) = layout
    else {
        return Ok(());
    };
    let nav = nav.at(nav.step().with_kind(StepKind::Layout));
    let live = nav.live_scopes().get(usize::from(nav.step().level()));
    if let Some(notes) = live.and_then(|live| live.layout.as_ref()) {
        notes.iter().for_each(|note| nav.write(note.clone()));
        return Ok(());
    }

    let unfinished = Unfinished(&nav);
    let fetched = contain_async(pin!(async { unbox(fetch(nav.clone()).await?) })).await;
    nav.write(match (fetched, &layout.stand_in) {
        (Ok(value), _) => Note::Fetched {
            value,
            is_reusable: !layout.waits,
        },
        (Err(error), _) if Preloaded::is(&error) => return Ok(()),
        (Err(error), Some(stand_in)) if is_failure(&error) => {
            plan.log(&nav, &mut error.into());
            discard::for_contained(&nav);
            Note::Fetched {
                value: stand_in.clone(),
                is_reusable: false,
            }
        }
        (Err(error), _) => return Err(error),
    });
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
    mut inner: Pin<&mut impl Future<Output = Result<T, BoxError>>>,
    failures: &mut Failures<'_, V>,
) -> Result<Option<T>, BoxError> {
    let level = &plan.levels[usize::from(nav.step().level())];
    let mut slots = Vec::new();
    let mut layout = pin!(fetch_layout(plan, layout, nav));
    let (mut has_layout, mut has_inner, mut output) = (false, false, None);
    // An error page has nothing of the route in it, so there a failure waits for nothing.
    let fails_fast = nav.step().level() == plan.route_level() && !nav.mode().is_preload();

    poll_fn(|cx| {
        let must_wait = !has_inner && nav.awaits_action();
        if !must_wait {
            has_layout = has_layout || layout.as_mut().poll(cx)?.is_ready();
            slots.extend(
                unstarted
                    .by_ref()
                    .map(|index| SlotTask::start(level, index, nav)),
            );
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
