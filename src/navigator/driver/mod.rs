//! The future that does a navigator's work.
//!
//! Everything that changes the session happens here, one thing at a time. Whenever a step has run,
//! the inbox and the history are looked at before its result is used, so only the newest navigation
//! can commit.

use std::pin::Pin;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll};

use futures_channel::mpsc;
use futures_util::StreamExt;

use super::builder::Setup;
use super::completion::Completion;
use super::handle::Navigator;
use super::history::History;
use super::session::Command;
use super::state::NavigatorState;
use crate::location::Location;
use crate::platform::{AnyArc, BoxFuture, MaybeSend, MaybeSync, opaque_debug};
use crate::request::Cause;

mod commit;
mod displayed;
mod invalidation;
mod pending;
mod phases;
mod position;
mod preloads;
mod request;
mod slots;

use displayed::Displayed;
use invalidation::Invalidation;
use pending::{PendingNavigation, Phase};
use position::Position;
use preloads::Preloads;

/// Does the work of a [`Navigator`], until that is [stopped](Navigator::stop). Dropping it stops
/// the navigator too.
#[must_use = "the navigator does nothing unless its driver is polled"]
pub struct Driver<V: Clone + MaybeSend + MaybeSync + 'static>(Option<Box<Engine<V>>>);

opaque_debug!(Driver<V> where V: Clone + MaybeSend + MaybeSync + 'static);

struct Engine<V: 'static> {
    navigator: Navigator<V>,
    inbox: mpsc::UnboundedReceiver<Command<V>>,
    history: Box<dyn History>,
    setup: Setup<V>,
    /// The public config that the server handed off.
    config: Vec<AnyArc>,
    position: Position,
    /// The URL of the displayed page.
    location: Location,
    displayed: Option<Displayed<V>>,
    pending: Option<PendingNavigation<V>>,
    preloads: Preloads,
    /// Those that have begun, of submissions that have ended.
    actions: Vec<BoxFuture<'static, ()>>,
    invalidated: Invalidation,
    /// A refresh was overtaken, or an event handler asked for one, which must not overtake the visitor.
    owes_refresh: bool,
    /// The observers have not heard of some change.
    is_changed: bool,
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Driver<V> {
    pub(super) fn new(
        navigator: Navigator<V>,
        inbox: mpsc::UnboundedReceiver<Command<V>>,
        history: Box<dyn History>,
        setup: Setup<V>,
    ) -> Self {
        let entry = history.current();
        Self(Some(Box::new(Engine {
            navigator,
            inbox,
            history,
            config: request::handed_off_config(&setup),
            setup,
            position: Position::new(entry.index),
            pending: Some(PendingNavigation::new(
                Cause::Load,
                entry.location.clone(),
                entry.index,
            )),
            location: entry.location,
            displayed: None,
            preloads: Preloads::new(),
            actions: Vec::new(),
            // There is no page yet.
            invalidated: Invalidation::Layouts,
            owes_refresh: false,
            is_changed: false,
        })))
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Future for Driver<V> {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        if self
            .0
            .as_mut()
            .is_some_and(|engine| engine.poll(cx).is_pending())
        {
            return Poll::Pending;
        }
        drop(Self(self.0.take()));
        Poll::Ready(())
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Drop for Driver<V> {
    fn drop(&mut self) {
        if let Some(engine) = &mut self.0 {
            engine.stop();
        }
    }
}

/// Steps that keep starting navigations must not keep the executor from all else.
const TURNS_PER_POLL: usize = 256;

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    fn poll(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        for _ in 0..TURNS_PER_POLL {
            if let Poll::Ready(command) = self.inbox.poll_next_unpin(cx) {
                match command {
                    Some(Command::Navigate(intent, done)) => {
                        self.navigator.0.queued.fetch_sub(1, Ordering::SeqCst);
                        self.begin(intent, Some(done));
                    }
                    Some(Command::Preload(target)) => self.preload(&target),
                    Some(Command::Adopt(action)) => self.actions.push(action),
                    Some(Command::SwitchView { slot, view, saves }) => {
                        self.switch_view(&slot, &view, saves)
                    }
                    Some(Command::Emit(event)) => self.emit(&*event),
                    Some(Command::SetLayoutData(value)) => self.set_layout_data(value),
                    #[cfg(all(feature = "browser", target_family = "wasm"))]
                    Some(Command::GiveWay) => {
                        if self.pending.as_ref().is_some_and(|it| it.pushes) {
                            self.end(Completion::Cancelled);
                        }
                    }
                    Some(Command::Stop) | None => return Poll::Ready(()),
                }
            } else if let Poll::Ready(entry) = self.history.poll_traversal(cx) {
                self.traversed(entry);
            } else if !(self.poll_actions(cx)
                || self.steer()
                || self.advance(cx)
                || self.follow_late_redirect()
                || self.pay_refresh()
                || self.poll_deferred(cx))
            {
                self.preloads.poll(cx);
                if let Some(Phase::Routing(routing)) = self.pending.as_ref().map(|it| &it.phase) {
                    routing.visit.poll_beside(cx);
                }
                self.render_when_idle(cx);
                self.publish();
                return Poll::Pending;
            }
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    fn publish(&mut self) {
        if std::mem::take(&mut self.is_changed) {
            self.navigator.0.state.send(NavigatorState {
                location: self.location.clone(),
                pending: self
                    .pending
                    .as_ref()
                    .and_then(PendingNavigation::started)
                    .cloned(),
                page: self
                    .displayed
                    .as_ref()
                    .map(|displayed| displayed.page.clone()),
                views: self
                    .displayed
                    .as_mut()
                    .map(Displayed::view_states)
                    .unwrap_or_default(),
            });
        }
    }

    fn stop(&mut self) {
        self.end(Completion::Cancelled);
        self.preloads.clear();
        drop(self.navigator.0.displayed.take());
        if let Some(mut displayed) = self.displayed.take() {
            displayed.exit();
            displayed.close_stays(&[]);
        }
    }
}
