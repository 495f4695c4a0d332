//! A level's state, layout and slots, around and beside everything inside the level.

use std::future::{poll_fn, ready};
use std::pin::pin;
use std::task::Poll;

use tower::BoxError;

use super::failures::{Failures, is_failure};
use super::parts::visible_levels;
use super::plan::{Op, foreign, slots_in_effect};
use super::side::Side;
use super::{Level, NextFuture, Plan};
use crate::error::panic::contain_async;
use crate::platform::AnyArc;
use crate::request::{Cursor, Note, Role};
use crate::step::render::unbox;
use crate::{Layout, MaybeSend, NavigationRequest, Page};

pub(super) async fn run<V: MaybeSend + 'static>(
    nav: NavigationRequest,
) -> Result<Page<V>, BoxError> {
    let (plan, number) = (Plan::<V>::of(&nav)?, nav.cursor().level);
    let Some(Op::Surround(slots)) = plan.op_at(nav.cursor()) else {
        return Err(foreign().into());
    };
    let level = &*plan.levels[usize::from(number)];
    open_state(level, &nav).await?;
    nav.pass();

    let mut failures = Failures::new(plan, &nav);
    let early = level.layout.get().filter(|layout| !layout.waits);
    let inner = NextFuture::new(nav.clone());
    let page = join(plan, &nav, early, slots, inner, &mut failures).await?;

    let late = level.layout.get().filter(|layout| layout.waits);
    if (late.is_some() || failures.any()) && !nav.is_preload() {
        Box::pin(catch_up(plan, &nav, late, slots, &mut failures)).await?;
    }
    failures.into_result(page)
}

/// Runs what had to wait for the inside of the level: a layout that asked to, and the slots of an
/// error page that the failed levels were to fill.
async fn catch_up<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    layout: Option<&Layout<V>>,
    started: &[u16],
    failures: &mut Failures<'_, V>,
) -> Result<(), BoxError> {
    let (number, route) = (nav.cursor().level, plan.route_level());
    let mut slots = Vec::new();
    if failures.any() {
        if number == route {
            return Ok(());
        }
        let visible = visible_levels(plan, nav, number + 1).min(route);
        drop(nav.read(|journal| journal.discard(visible, route)));
        slots = slots_in_effect(&plan.levels[number.into()..visible.into()]).into_vec();
        slots.retain(|index| !started.contains(index));
    }
    join(plan, nav, layout, &slots, ready(Ok(())), failures).await?;
    Ok(())
}

async fn open_state<V>(level: &Level<V>, nav: &NavigationRequest) -> Result<(), BoxError> {
    if !level.states.is_empty() {
        let stay = nav.enter(nav.cursor().level);
        for open in level.states.iter().skip(stay.state_count()) {
            stay.add(open(nav.clone()).await?);
        }
    }
    Ok(())
}

async fn fetch_layout<V: 'static>(
    plan: &Plan<V>,
    layout: Option<&Layout<V>>,
    nav: &NavigationRequest,
) -> Result<(), BoxError> {
    let Some(layout) = layout else { return Ok(()) };
    let nav = nav.at(Cursor {
        role: Role::Layout,
        ..nav.cursor()
    });
    let Some(fetch) = &layout.fetch else {
        return Ok(());
    };

    let held = nav.kept().get(usize::from(nav.cursor().level));
    if let Some(notes) = held.and_then(|held| held.layout.get()) {
        notes.iter().for_each(|note| nav.write(note.clone()));
        return Ok(());
    }

    let fetched = contain_async(pin!(async {
        unbox::<AnyArc>(nav.clone().fetch(fetch).await?)
    }))
    .await;
    nav.write(match (fetched, &layout.stand_in) {
        (Ok(value), _) => Note::Fetched {
            value,
            reusable: !layout.waits,
        },
        (Err(error), _) if NavigationRequest::is_preloaded(&error) => return Ok(()),
        (Err(error), Some(stand_in)) if is_failure(&nav, &error) => {
            plan.log(&nav, &mut error.into());
            Note::Fetched {
                value: stand_in.clone(),
                reusable: false,
            }
        }
        (Err(error), _) => return Err(error),
    });
    Ok(())
}

/// Drives a layout's fetch, slots and `inner` side by side, and gives what `inner` gave.
///
/// An error ends the level at once: the layout failed, or something redirected or cancelled. Any
/// other goes to `failures` and waits for the rest, since the error page is going to need them.
async fn join<V: MaybeSend + 'static, T>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    layout: Option<&Layout<V>>,
    slots: &[u16],
    inner: impl Future<Output = Result<T, BoxError>>,
    failures: &mut Failures<'_, V>,
) -> Result<Option<T>, BoxError> {
    let level = &plan.levels[usize::from(nav.cursor().level)];
    let start = |&index| Side::start(level, index, nav);
    let mut slots: Vec<_> = slots.iter().map(start).collect();
    let (mut layout, mut inner) = (pin!(fetch_layout(plan, layout, nav)), pin!(inner));
    let (mut has_layout, mut has_inner, mut output) = (false, false, None);
    // An error page has nothing of the route in it, so there a failure waits for nothing.
    let fails_fast = nav.cursor().level == plan.route_level() && !nav.is_preload();

    poll_fn(|cx| {
        has_layout = has_layout || layout.as_mut().poll(cx)?.is_ready();
        for slot in &mut slots {
            if let Poll::Ready(Err(error)) = slot.poll(cx) {
                failures.push_last(error)?;
            }
        }
        if !has_inner && let Poll::Ready(result) = inner.as_mut().poll(cx) {
            has_inner = true;
            match result {
                Ok(value) => output = Some(value),
                Err(error) => failures.push_first(error)?,
            }
        }

        let is_done = has_layout && has_inner && !slots.iter().any(Side::holds_up);
        if is_done || (fails_fast && failures.any()) {
            Poll::Ready(Ok::<_, BoxError>(()))
        } else {
            Poll::Pending
        }
    })
    .await?;

    slots.into_iter().try_for_each(Side::defer)?;
    Ok(output)
}
