use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};
use tower::BoxError;

use crate::incoming::{ALREADY_READ, Incoming, Lend};

/// A request's body that stays where it is until somebody reads it, so that a layer which answers by
/// itself, or is cut short, does not take it along.
pub(super) enum OnDemand {
    Unread(Arc<dyn Lend>),
    Taken(Incoming),
}

impl Body for OnDemand {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        loop {
            match &mut *self {
                Self::Unread(lent) => *self = Self::Taken(lent.take().ok_or(ALREADY_READ)?),
                Self::Taken(body) => return Pin::new(body).poll_frame(cx),
            }
        }
    }

    fn size_hint(&self) -> SizeHint {
        match self {
            Self::Unread(lent) => lent.size_hint(),
            Self::Taken(body) => body.size_hint(),
        }
    }
}
