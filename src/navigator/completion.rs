use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use futures_channel::oneshot;

use crate::error::{NavigationError, Redirect};

/// How a navigation in a client ended. Each has exactly one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Completion {
    /// Its page, which may be an error page, is displayed.
    Shown,
    /// It was redirected, and that page is displayed or the app is being left. This is the last
    /// redirect of the chain.
    Redirected(Redirect),
    /// A leave guard refused.
    Blocked,
    /// A step cancelled, there was no history entry to go to, or the navigator stopped.
    Cancelled,
    /// A newer navigation overtook it.
    Superseded,
    /// It failed with no error page to show.
    Failed(Arc<NavigationError>),
}

/// A navigation that has been asked for. It goes on whether or not this is awaited.
#[derive(Debug)]
pub struct Navigation(pub(super) oneshot::Receiver<Completion>);

impl Navigation {
    /// Unlike a poll, it leaves the waker as it is. The completion is lost.
    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) fn has_ended(&mut self) -> bool {
        !matches!(self.0.try_recv(), Ok(None))
    }
}

impl Future for Navigation {
    type Output = Completion;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Completion> {
        Pin::new(&mut self.0)
            .poll(cx)
            .map(|sent| sent.unwrap_or(Completion::Cancelled))
    }
}
