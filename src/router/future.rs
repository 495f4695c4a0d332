use std::pin::Pin;
use std::task::{Context, Poll};

use crate::platform::opaque_debug;
use crate::{BoxFuture, NavigationError, Outcome};

/// The future of [`Router`](super::Router).
#[must_use = "futures do nothing unless polled"]
pub struct RouterFuture<V>(pub(super) BoxFuture<'static, Result<Outcome<V>, NavigationError>>);

opaque_debug!(RouterFuture<V>);

impl<V> Future for RouterFuture<V> {
    type Output = Result<Outcome<V>, NavigationError>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().poll(cx)
    }
}
