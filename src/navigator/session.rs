//! What a navigator's handles share with its driver.

use std::sync::atomic::AtomicUsize;

use futures_channel::{mpsc, oneshot};

use super::channel::{Channel, Registry};
use super::completion::Completion;
use super::state::NavigatorState;
use super::submit::Submit;
use crate::error::Target;
use crate::location::Location;
use crate::pipeline::LeaveGuard;
use crate::platform::{AnyArc, AnyBox, BoxFuture, Lock};
use crate::request::NavigationRequest;
use crate::saved::Saved;

pub(super) struct Session<V> {
    pub(super) commands: mpsc::UnboundedSender<Command<V>>,
    /// How many navigations have been asked for that the driver has yet to see.
    pub(super) queued: AtomicUsize,
    pub(super) state: Channel<NavigatorState<V>>,
    pub(super) saved: Lock<Saved>,
    pub(super) guards: Lock<Registry<LeaveGuard>>,
    /// The displayed page's request, and its route's leave guards.
    pub(super) displayed: Lock<Option<Guarded>>,
    pub(super) locals: Lock<Vec<AnyArc>>,
}

pub(super) type Guarded = (NavigationRequest, Vec<LeaveGuard>);

pub(super) enum Command<V> {
    Navigate(Intent<V>, oneshot::Sender<Completion>),
    Preload(Target),
    /// An action that its navigation no longer waits for.
    Adopt(BoxFuture<'static, ()>),
    SwitchView {
        slot: String,
        view: String,
        saves: bool,
    },
    Emit(AnyBox),
    SetLayoutData(AnyArc),
    /// The browser is loading a document, which overtakes a link that was clicked before.
    #[cfg(all(feature = "browser", target_family = "wasm"))]
    GiveWay,
    Stop,
}

pub(super) enum Intent<V> {
    Open { target: Target, push: bool },
    ChangeUrl { target: Target, push: bool },
    Submit { target: Target, submit: Submit<V> },
    Go(i64),
    Refresh { reset: bool },
}

impl<V> Session<V> {
    /// Asks one guard after another, until one refuses.
    pub(super) fn ask_guards(&self, to: Option<Location>) -> BoxFuture<'static, bool> {
        let mut displayed = self.displayed.lock().clone();
        if let Some((_, guards)) = &mut displayed {
            guards.extend(self.guards.lock().entries.iter().map(|(_, it)| it.clone()));
        }
        Box::pin(async move {
            let Some((from, guards)) = displayed else {
                return true;
            };
            for guard in guards {
                if !guard(from.clone(), to.clone()).await {
                    return false;
                }
            }
            true
        })
    }
}
