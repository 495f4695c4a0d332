//! A level's state, layout and slots, around and beside everything inside the level.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

use tower::BoxError;

use super::side::Side;
use super::{Level, Plan};
use crate::error::panic::contain_async;
use crate::platform::AnyArc;
use crate::request::{Cursor, Note, Role};
use crate::step::erase::unbox;
use crate::{BoxFuture, Ending, Layout, MaybeSend, NavigationRequest, Page};

/// Boxed, because it runs the rest of the plan, which may come back here.
pub(super) fn run<'a, V: MaybeSend + 'static>(
    plan: &'a Plan<V>,
    nav: NavigationRequest,
    slots: &'a [u16],
) -> BoxFuture<'a, Result<Page<V>, BoxError>> {
    Box::pin(async move {
        let Cursor {
            next,
            level: number,
            ..
        } = nav.cursor;
        let level = &*plan.levels[usize::from(number)];
        open_state(level, &nav).await?;
        nav.set_passed(number + 1);

        let layout = level.layout.as_ref();
        let early = pin!(fetch_layout(
            plan,
            layout.filter(|layout| !layout.waits),
            &nav
        ));
        let inner = pin!(super::run(plan, &nav, next));
        let slots = slots
            .iter()
            .map(|&index| Side::start(level, index, &nav))
            .collect();
        let result = join(
            plan,
            &nav,
            contain_async(early),
            slots,
            contain_async(inner),
        )
        .await?;

        if let Some(layout) = layout.filter(|layout| layout.waits && !nav.is_preload()) {
            if result.is_err() {
                let route = plan.route_level();
                drop(nav.read(|journal| journal.discard(nav.passed().min(route), route)));
            }
            let late = pin!(fetch_layout(plan, Some(layout), &nav));
            if let Err(error) = contain_async(late).await {
                displace(plan, &nav, result.err());
                return Err(error);
            }
        }
        result
    })
}

async fn open_state<V>(level: &Level<V>, nav: &NavigationRequest) -> Result<(), BoxError> {
    if !level.states.is_empty() {
        let stay = nav.enter(nav.cursor.level);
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
        ..nav.cursor
    });
    let Some(fetch) = &layout.fetch else {
        return Ok(());
    };

    let held = nav.kept().get(usize::from(nav.cursor.level));
    if let Some(notes) = held.and_then(|held| held.layout.as_ref()) {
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
        (Err(error), Some(stand_in)) if is_failure(&error) => {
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

/// Drives the layout's fetch, the slots and the inner pipeline side by side.
///
/// The outer error ends the level at once: the layout failed, or something redirected or cancelled.
/// Any other failure waits for the rest, since the error page is going to need them.
async fn join<V: MaybeSend + 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    layout: impl Future<Output = Result<(), BoxError>>,
    mut slots: Vec<Side<'_, V>>,
    inner: impl Future<Output = Result<Page<V>, BoxError>>,
) -> Result<Result<Page<V>, BoxError>, BoxError> {
    let (mut layout, mut inner) = (pin!(layout), pin!(inner));
    let (mut has_layout, mut result, mut slot_errors) = (false, None, Vec::new());
    let is_route = nav.cursor.level == plan.route_level();

    let joined = poll_fn(|cx| {
        has_layout = has_layout || layout.as_mut().poll(cx)?.is_ready();
        for slot in &mut slots {
            if let Poll::Ready(Err(error)) = slot.poll(cx) {
                slot_errors.push(unless_diverted(error)?);
            }
        }
        if result.is_none()
            && let Poll::Ready(done) = inner.as_mut().poll(cx)
        {
            result = Some(match done {
                Ok(page) => Ok(page),
                Err(error) => Err(unless_diverted(error)?),
            });
        }

        // An error page has nothing of the route in it, so there a failure waits for nothing.
        let failed = !slot_errors.is_empty() || matches!(result, Some(Err(_)));
        let is_done = has_layout && result.is_some() && !slots.iter().any(Side::holds_up);
        if is_done || (failed && is_route && !nav.is_preload()) {
            Poll::Ready(Ok(()))
        } else {
            Poll::Pending
        }
    })
    .await;

    let (page, inner_error) = match result {
        Some(Ok(page)) => (Some(page), None),
        other => (None, other.and_then(Result::err)),
    };
    let mut errors = inner_error.into_iter().chain(slot_errors);
    if let Err(error) = joined {
        displace(plan, nav, errors);
        return Err(error);
    }
    slots.into_iter().try_for_each(Side::defer)?;
    let first = errors.next();
    displace(plan, nav, errors);
    Ok(first.map_or_else(|| page.ok_or_else(|| super::plan::foreign().into()), Err))
}

/// Gives back a failure, and raises a redirect or a cancel.
fn unless_diverted(error: BoxError) -> Result<BoxError, BoxError> {
    if is_failure(&error) || NavigationRequest::is_preloaded(&error) {
        Ok(error)
    } else {
        Err(error)
    }
}

pub(super) fn is_failure(error: &BoxError) -> bool {
    Ending::of(&**error).is_failure()
}

/// Logs failures that another one came before, so that none is lost.
fn displace<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    errors: impl IntoIterator<Item = BoxError>,
) {
    errors
        .into_iter()
        .filter(is_failure)
        .for_each(|error| plan.log(nav, &mut error.into()));
}
