//! What changes a displayed page without a navigation: views, deferred slots and layout data.

use std::sync::Arc;
use std::task::{Context, Poll};

use super::Engine;
use super::displayed::Displayed;
use crate::error::NavigationError;
use crate::navigator::Change;
use crate::navigator::session::Intent;
use crate::page::Page;
use crate::platform::{AnyArc, MaybeSend, MaybeSync};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn switch_view(&mut self, slot: &str, view: &str, saves: bool) {
        let Some(displayed) = &mut self.displayed else {
            return;
        };
        let states = displayed.view_states();
        if !states.iter().any(|it| it.0 == slot && it.1 == view) {
            let why = format!("the page has no view `{view}` in a slot `{slot}`");
            let nav = displayed.nav.clone();
            return self.log(nav.as_ref(), &mut NavigationError::internal(why));
        }
        let saves_in = saves.then_some((&self.navigator.0.saved, &self.location));
        let page = displayed
            .live
            .as_mut()
            .and_then(|it| it.switch_view(slot, view, saves_in));
        self.show_changed(page);
    }

    pub(super) fn set_layout_data(&mut self, value: AnyArc) {
        let page = self.displayed.as_mut().and_then(|it| match &mut it.live {
            Some(live) => live.set_layout_data(value),
            None => {
                let mut page = Page::clone(&it.page);
                page.replace_layout_data(value);
                Some(page)
            }
        });
        self.show_changed(page);
    }

    /// Displays a deferred slot that has arrived. False if none has.
    pub(super) fn poll_deferred(&mut self, cx: &mut Context<'_>) -> bool {
        let live = self.displayed.as_mut().and_then(|it| it.live.as_mut());
        let Some(Poll::Ready(page)) = live.map(|it| it.poll_deferred(cx)) else {
            return false;
        };
        self.show_changed(page);
        true
    }

    /// A navigation in flight is newer than the slot that redirected, and may yet replace its page.
    pub(super) fn follow_late_redirect(&mut self) -> bool {
        let displayed = self.displayed.as_mut().filter(|_| self.pending.is_none());
        let Some(redirect) = displayed.and_then(|it| it.live.as_mut()?.redirect.take()) else {
            return false;
        };
        let (target, push) = (redirect.target().clone(), redirect.pushes());
        if redirect.is_external() {
            self.history.leave(redirect.url(), !push);
        } else {
            self.begin(Intent::Open { target, push }, None);
        }
        true
    }

    pub(super) fn render_when_idle(&mut self, cx: &mut Context<'_>) {
        if let Some(Displayed {
            live: Some(live), ..
        }) = &mut self.displayed
            && self.pending.is_none()
            && live.has_idle_work
            && self.setup.screen.poll_idle(cx).is_ready()
        {
            live.has_idle_work = live.render_inactive();
            if live.has_idle_work {
                self.is_changed = true;
                cx.waker().wake_by_ref();
            }
        }
    }

    fn show_changed(&mut self, page: Option<Page<V>>) {
        if let (Some(displayed), Some(page)) = (&mut self.displayed, page) {
            displayed.page = Arc::new(page);
            self.setup
                .screen
                .show(&displayed.page, &self.location, Change::Slot);
            self.is_changed = true;
        }
    }
}
