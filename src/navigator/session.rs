//! What a navigator's handles share with its driver.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use futures_channel::{mpsc, oneshot};

use super::channel::Registry;
use super::saved::Saved;
use super::{Channel, Completion, NavigatorState};
use crate::pipeline::LeaveGuard;
use crate::platform::used::{Guards, List, Part};
use crate::platform::{AnyArc, AnyBox, Lock};
use crate::{BoxFuture, Location, NavigationRequest, Target};

pub(super) struct Session<V> {
    pub(super) commands: mpsc::UnboundedSender<Command>,
    /// How many navigations have been asked for that the driver has yet to see.
    pub(super) queued: Arc<AtomicUsize>,
    pub(super) state: Channel<NavigatorState<V>>,
    pub(super) saved: Lock<Saved>,
    pub(super) guards: Lock<Registry<LeaveGuard>>,
    /// The displayed page's request, and its route's leave guards.
    pub(super) displayed: Lock<Option<Guarded>>,
    pub(super) locals: Lock<Vec<AnyArc>>,
}

pub(super) type Guarded = (NavigationRequest, List<Guards, LeaveGuard>);

pub(super) enum Command {
    Navigate(Intent, oneshot::Sender<Completion>),
    Preload(Target),
    Emit(AnyBox),
    SwitchView { slot: String, view: String },
    Stop,
}

pub(super) enum Intent {
    Visit { target: Target, push: bool },
    ChangeUrl { target: Target, push: bool },
    Go(i64),
    Refresh { reset: bool },
}

impl<V> Session<V> {
    /// Asks one guard after another, until one refuses.
    pub(super) fn ask_guards(&self, to: Option<Location>) -> BoxFuture<'static, bool> {
        if !Guards::is_used() {
            return Box::pin(std::future::ready(true));
        }
        let displayed = self.displayed.lock().clone();
        let added: Vec<_> = self
            .guards
            .lock()
            .entries
            .iter()
            .map(|(_, it)| it.clone())
            .collect();
        Box::pin(async move {
            let Some((from, own)) = displayed else {
                return true;
            };
            for guard in own.iter().chain(&added) {
                if !guard(from.clone(), to.clone()).await {
                    return false;
                }
            }
            true
        })
    }
}
