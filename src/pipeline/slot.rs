//! Running one slot.

use std::pin::pin;
use std::task::{Context, Poll, ready};

use futures_util::future::{MaybeDone, maybe_done};
use tower::BoxError;

use super::failures::is_failure;
use super::level::Level;
use super::report::log_error;
use crate::error::panic::{contain, contain_async};
use crate::layout::{ErrorView, Slot};
use crate::page::{Name, Page};
use crate::platform::{BoxFuture, MaybeSend};
use crate::request::{Client, Failure, NavigationRequest, Part, Unfinished};

/// A slot that runs beside the inside of its level.
pub(super) struct SlotTask<'a, V> {
    name: &'a Name,
    slot: &'a Slot<V>,
    /// In the slot's own frame.
    nav: NavigationRequest,
    running: Option<SlotFuture<V>>,
}

/// `None` leaves the slot empty.
type SlotFuture<V> = BoxFuture<'static, Result<Option<Page<V>>, BoxError>>;

/// What a slot leaves in its frame.
pub(super) struct SlotResult<V> {
    pub(super) name: Name,
    pub(super) page: Page<V>,
}

/// A slot that is still running when its level is done. It borrows nothing, and can outlive its page.
pub(crate) struct DeferredSlot<V> {
    pub(crate) name: Name,
    pub(crate) nav: NavigationRequest,
    pub(crate) running: MaybeDone<SlotFuture<V>>,
}

impl<'a, V: MaybeSend + 'static> SlotTask<'a, V> {
    pub(super) fn start(level: &'a Level<V>, index: u16, nav: &NavigationRequest) -> Self {
        let (name, slot) = &level.slots[usize::from(index)];
        let nav = nav.at(nav.place().with_part(Part::Slot(index))).open_slot();
        Self {
            name,
            slot,
            running: Some(Box::pin(render(slot.clone(), nav.clone()))),
            nav,
        }
    }

    pub(super) fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let Some(running) = &mut self.running else {
            return Poll::Pending;
        };
        let result = ready!(running.as_mut().poll(cx));
        self.running = None;
        Poll::Ready(result.map(|page| page.into_iter().for_each(|page| self.give(page))))
    }

    pub(super) fn holds_up(&self) -> bool {
        let may_defer = self.nav.waiting_client().is_some_and(Client::defers_slots);
        self.running.is_some() && !(may_defer && self.slot.placeholder.is_some())
    }

    /// If it is still running, leaves it for the client to finish.
    pub(super) fn defer(mut self) -> Result<(), BoxError> {
        if let Some(placeholder) = &self.slot.placeholder
            && let Some(client) = self.nav.waiting_client().filter(|it| it.defers_slots())
            && let Some(running) = self.running.take()
        {
            self.give(contain(|| placeholder(self.nav.clone()))?);
            let (name, nav) = (self.name.clone(), self.nav.clone());
            let running = maybe_done(running);
            client.defer(Box::new(DeferredSlot { name, nav, running }));
        }
        Ok(())
    }

    fn give(&self, mut page: Page<V>) {
        page.move_layout_data(&self.nav, self.nav.place());
        let name = self.name.clone();
        self.nav.give_slot(Box::new(SlotResult { name, page }));
    }
}

async fn render<V: MaybeSend + 'static>(
    slot: Slot<V>,
    nav: NavigationRequest,
) -> Result<Option<Page<V>>, BoxError> {
    let unfinished = Unfinished(&nav);
    let stays_inside = slot.on_error.is_some() || slot.placeholder.is_some();
    let own_frame = stays_inside.then(|| nav.clone().open_call());
    let steps = own_frame.as_ref().unwrap_or(&nav);
    let fetch_and_show = async {
        match steps.fetch(slot.renderer.fetch.as_ref()).await? {
            Some(data) => slot.renderer.show(steps.clone(), data).await.map(Some),
            None => Ok(None),
        }
    };
    let page = match contain_async(pin!(fetch_and_show)).await {
        Ok(page) => page,
        Err(error) if stays_inside && is_failure(&error) => {
            let mut error = nav.classify(error);
            log_error::<V>(&nav, &mut error);
            steps.fail(Failure::Contained);
            let show = |view: &ErrorView<V>| contain(|| view(nav.clone(), error.public()));
            slot.on_error.as_ref().map(show).transpose()?
        }
        Err(error) => return Err(error),
    };
    unfinished.succeed();
    Ok(page)
}
