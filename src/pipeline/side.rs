//! Running one slot.

use std::pin::pin;
use std::task::{Context, Poll};

use tower::BoxError;

use super::failures::is_failure;
use super::{Level, Plan};
use crate::error::panic::{contain, contain_async};
use crate::page::Name;
use crate::request::{Cursor, Role};
use crate::step::erase::Running;
use crate::{MaybeSend, NavigationError, NavigationRequest, Page, Slot};

/// What a slot holds when its level is done.
pub(super) struct Filled<V> {
    pub(super) name: Name,
    pub(super) page: Page<V>,
    /// If `page` is a placeholder, what is to take its place.
    pub(super) later: Option<Running<Option<Page<V>>>>,
}

/// A slot that runs beside the pipeline.
pub(super) struct Side<'a, V> {
    name: &'a Name,
    slot: &'a Slot<V>,
    nav: NavigationRequest,
    running: Option<Running<Option<Page<V>>>>,
}

impl<'a, V: MaybeSend + 'static> Side<'a, V> {
    pub(super) fn start(level: &'a Level<V>, index: u16, nav: &NavigationRequest) -> Self {
        let (name, slot) = &level.slots[usize::from(index)];
        let nav = nav.at(Cursor {
            role: Role::Slot(index),
            ..nav.cursor()
        });
        let running = Box::pin(render_slot(slot.clone(), nav.clone()));
        Self {
            name,
            slot,
            nav,
            running: Some(running),
        }
    }

    pub(super) fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let Some(running) = &mut self.running else {
            return Poll::Pending;
        };
        let result = std::task::ready!(running.as_mut().poll(cx));
        self.running = None;
        Poll::Ready(result.map(|page| page.into_iter().for_each(|page| self.fill(page))))
    }

    pub(super) fn holds_up(&self) -> bool {
        self.running.is_some() && !self.may_defer()
    }

    fn may_defer(&self) -> bool {
        let defers = self.nav.visit().is_some_and(|visit| visit.defers);
        self.slot.placeholder.is_some() && defers && !self.nav.is_preload()
    }

    /// If it is still running, leaves it for the client to finish.
    pub(super) fn defer(mut self) -> Result<(), BoxError> {
        if let Some(placeholder) = &self.slot.placeholder
            && self.running.is_some()
            && self.may_defer()
        {
            self.fill(contain(|| placeholder(self.nav.clone()))?);
        }
        Ok(())
    }

    fn fill(&mut self, mut page: Page<V>) {
        super::publish(&mut page, &self.nav, self.nav.cursor());
        let filled = Filled {
            name: self.name.clone(),
            page,
            later: self
                .nav
                .visit()
                .zip(self.running.take())
                .map(|(visit, it)| visit.deferred.adopt(it)),
        };
        if self.nav.ending().is_none() {
            let slots = &mut self.nav.journal().lock().slots;
            slots.edit(|slots| slots.push((self.nav.cursor(), Box::new(filled))));
        }
    }
}

/// `None` leaves the slot empty.
async fn render_slot<V: MaybeSend + 'static>(
    slot: Slot<V>,
    nav: NavigationRequest,
) -> Result<Option<Page<V>>, BoxError> {
    let error = match contain_async(pin!(slot.render.run(nav.clone()))).await {
        Ok(page) => return Ok(Some(page)),
        Err(error) => error,
    };
    let stays_inside = slot.on_error.is_some() || slot.placeholder.is_some();
    if !stays_inside || !is_failure(&nav, &error) || nav.is_preload() {
        return Err(error);
    }
    let mut error = NavigationError::from(error);
    Plan::<V>::of(&nav)?.log(&nav, &mut error);
    slot.on_error
        .map(|view| contain(|| view(nav, error.public())))
        .transpose()
}
