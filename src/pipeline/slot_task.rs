//! Running one slot.

use std::pin::pin;
use std::task::{Context, Poll, ready};

use tower::BoxError;

use super::discard::{self, Unfinished};
use super::failures::is_failure;
use super::level::Level;
use super::plan::Plan;
use crate::error::NavigationError;
use crate::error::panic::{contain, contain_async};
use crate::layout::{ErrorView, Slot};
use crate::page::{Name, Page, SlotFuture};
use crate::platform::MaybeSend;
use crate::request::{NavigationRequest, StepKind};

/// A slot that runs beside the inside of its level.
pub(super) struct SlotTask<'a, V> {
    name: &'a Name,
    slot: &'a Slot<V>,
    nav: NavigationRequest,
    running: Option<SlotFuture<V>>,
}

/// What a slot leaves in the journal.
pub(super) struct SlotResult<V> {
    pub(super) name: Name,
    pub(super) page: Page<V>,
    /// If `page` is a placeholder, what is to take its place.
    pub(super) later: Option<SlotFuture<V>>,
}

impl<'a, V: MaybeSend + 'static> SlotTask<'a, V> {
    pub(super) fn start(level: &'a Level<V>, index: u16, nav: &NavigationRequest) -> Self {
        let (name, slot) = &level.slots[usize::from(index)];
        let nav = nav.at(nav.step().with_kind(StepKind::Slot(index)));
        let running = level
            .slot_code
            .as_ref()
            .map(|it| (it.render)(slot, nav.clone()));
        Self {
            name,
            slot,
            nav,
            running,
        }
    }

    pub(super) fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let Some(running) = &mut self.running else {
            return Poll::Pending;
        };
        let result = ready!(running.as_mut().poll(cx));
        self.running = None;
        Poll::Ready(result.map(|page| page.into_iter().for_each(|page| self.give(page, None))))
    }

    pub(super) fn holds_up(&self) -> bool {
        let may_defer = self.slot.placeholder.is_some() && self.nav.mode().deferred.is_some();
        self.running.is_some() && !may_defer
    }

    /// If it is still running, leaves it for the client to finish.
    pub(super) fn defer(mut self) -> Result<(), BoxError> {
        if let Some(placeholder) = &self.slot.placeholder
            && let Some(background) = &self.nav.mode().deferred
            && let Some(running) = self.running.take()
        {
            let page = contain(|| placeholder(self.nav.clone()))?;
            self.give(page, Some(background.adopt(running)));
        }
        Ok(())
    }

    fn give(&self, mut page: Page<V>, later: Option<SlotFuture<V>>) {
        let (nav, name) = (&self.nav, self.name.clone());
        page.move_layout_data(nav, nav.step());
        if nav.progress().ending().is_none() {
            let result = Box::new(SlotResult { name, page, later });
            nav.journal().lock().slots.push((nav.step(), result));
        }
    }
}

pub(super) async fn render<V: MaybeSend + 'static>(
    slot: Slot<V>,
    nav: NavigationRequest,
) -> Result<Option<Page<V>>, BoxError> {
    let unfinished = Unfinished(&nav);
    let stays_inside = slot.on_error.is_some() || slot.placeholder.is_some();
    let page = match contain_async(pin!(slot.renderer.render(nav.clone()))).await {
        Ok(page) => Some(page),
        Err(error) if stays_inside && is_failure(&error) && !nav.mode().is_preload() => {
            let mut error = NavigationError::from(error);
            Plan::<V>::log_for(&nav, &mut error);
            discard::for_contained(&nav);
            let show = |view: ErrorView<V>| contain(|| view(nav.clone(), error.public()));
            slot.on_error.map(show).transpose()?
        }
        Err(error) => return Err(error),
    };
    unfinished.succeed();
    Ok(page)
}
