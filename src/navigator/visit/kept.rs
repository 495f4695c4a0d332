//! What a client keeps of a navigation's pages, until it knows which one is displayed.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Context;

use futures_util::FutureExt;

use super::live::LivePage;
use crate::page::{Page, Ticket};
use crate::pipeline::{DeferredSlot, Plan};
use crate::platform::Lock;
use crate::request::{Depth, NavigationRequest};

/// All of it holds the request, so it is [cleared](Self::clear) when the navigation ends.
pub(in crate::navigator) struct Kept<V> {
    pages: Lock<Vec<KeptPage<V>>>,
    deferred: Lock<Vec<DeferredSlot<V>>>,
}

struct KeptPage<V> {
    ticket: Ticket,
    nav: NavigationRequest,
    visible: Depth,
    /// Without its layouts, if it can change while it is displayed.
    unfolded: Option<Page<V>>,
}

impl<V> Default for Kept<V> {
    fn default() -> Self {
        let (pages, deferred) = Default::default();
        Self { pages, deferred }
    }
}

impl<V: Clone + 'static> Kept<V> {
    pub(super) fn keep(&self, nav: &NavigationRequest, page: &mut Page<V>, visible: Depth) {
        static TICKETS: AtomicUsize = AtomicUsize::new(0);
        let has_layouts = |plan: &Plan<V>| !plan.layouts.is_empty();
        let can_change = page.all_views().next().is_some()
            || !self.deferred.lock().is_empty()
            || (!page.is_served() && Plan::of(nav).is_ok_and(has_layouts));
        let kept = KeptPage {
            ticket: Ticket(TICKETS.fetch_add(1, Ordering::Relaxed)),
            nav: nav.clone(),
            visible,
            unfolded: can_change.then(|| page.clone()),
        };
        page.extras_mut().ticket = Some(kept.ticket);
        if !nav.has_ended() {
            self.pages.lock().push(kept);
        }
    }

    pub(super) fn defer(&self, slot: DeferredSlot<V>) {
        if !slot.nav.has_ended() {
            self.deferred.lock().push(slot);
        }
    }

    pub(super) fn poll_deferred(&self, cx: &mut Context<'_>) {
        let mut slots = self.deferred.take();
        slots.retain(|slot| slot.nav.survives());
        for slot in &mut slots {
            let _ = slot.running.poll_unpin(cx);
        }
        self.deferred.lock().append(&mut slots);
    }

    /// The request that gave this page, and what can change the page. There is neither for one that
    /// a layer around the router has made.
    pub(in crate::navigator) fn take(
        &self,
        page: &mut Page<V>,
    ) -> Option<(NavigationRequest, Option<LivePage<V>>)> {
        let ticket = page.extras.as_mut()?.ticket.take()?;
        let kept = self
            .pages
            .take()
            .into_iter()
            .find(|it| it.ticket == ticket)?;
        let mut slots = self.deferred.take();
        slots.retain(|DeferredSlot { nav, .. }| {
            std::ptr::eq(nav.pass(), kept.nav.pass())
                && nav.place().depth <= kept.visible
                && nav.survives()
        });
        let live = |page| LivePage::new(kept.nav.clone(), page, kept.visible, slots);
        Some((kept.nav.inside(Depth::MAX), kept.unfolded.map(live)))
    }

    pub(super) fn clear(&self) {
        drop((self.pages.take(), self.deferred.take()));
    }
}
