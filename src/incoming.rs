//! A request's body: keeping it for whoever asks, reading it within a limit, and getting rid of what is not read.

use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use futures_util::future::{Either, select};
use http::header::{CONTENT_LENGTH, EXPECT, TRANSFER_ENCODING};
use http::request::Parts;
use http::{StatusCode, Version};
use http_body::{Body, Frame, SizeHint};
use http_body_util::{BodyExt, LengthLimitError};
use tower::BoxError;

use crate::error::{self, NavigationError};
use crate::platform::{Lock, MaybeSend, MaybeSync, delay, dyn_send, spawn_for};

/// How much of a body is thrown away, and for how long, before its connection is given up.
const MAX_DISCARDED: usize = 32 * 1024 * 1024;
const LINGER: Duration = Duration::from_secs(5);

type Erased = Pin<Box<dyn_send!(Body<Data = Bytes, Error = BoxError>)>>;
type Piece = Result<Frame<Bytes>, BoxError>;

/// What the head of a request says about its body.
#[derive(Clone, Copy, Default)]
pub(crate) struct Framing {
    length: Option<u64>,
    /// Whether the connection can carry nothing else until the body has been taken off it.
    blocks_connection: bool,
    /// Whether the client sends it only once it is asked for.
    waits: bool,
}

impl Framing {
    pub(crate) fn of(parts: &Parts) -> Self {
        let headers = &parts.headers;
        let length = headers.get(CONTENT_LENGTH);
        let length = length.and_then(|it| it.to_str().ok()?.parse().ok());
        let has_body = length.is_some_and(|it| it > 0) || headers.contains_key(TRANSFER_ENCODING);
        Self {
            length,
            blocks_connection: has_body && parts.version <= Version::HTTP_11,
            waits: headers.contains_key(EXPECT),
        }
    }

    /// For a body that an HTTP layer has made. What is left of the original is discarded as usual.
    #[cfg(all(feature = "axum", not(target_family = "wasm")))]
    pub(crate) fn of_layered(body: &impl Body) -> Self {
        Self {
            length: body.size_hint().exact(),
            blocks_connection: false,
            waits: false,
        }
    }
}

/// A [`Lent`] body of any type.
pub(crate) trait Lend: MaybeSend + MaybeSync {
    /// Gives it to the first who asks.
    fn take(&self) -> Option<Incoming>;

    #[cfg(all(feature = "axum", not(target_family = "wasm")))]
    fn size_hint(&self) -> SizeHint;
}

pub(crate) const ALREADY_READ: &str = "the request's body has been read already";

/// A body for an action, a service or the fallback, whichever asks. If none does, it is thrown away.
pub(crate) struct Lent<B> {
    pub(crate) body: Lock<Option<B>>,
    framing: Framing,
    erase: fn(B, Framing) -> Incoming,
}

impl<B: Body<Data = Bytes, Error: Into<BoxError>> + MaybeSend + 'static> Lent<B> {
    pub(crate) fn new(framing: Framing, body: B) -> Arc<Self> {
        let (body, erase) = (Lock::new(Some(body)), Incoming::new);
        Arc::new(Self {
            body,
            framing,
            erase,
        })
    }
}

impl<B: Body + MaybeSend> Lend for Lent<B> {
    fn take(&self) -> Option<Incoming> {
        Some((self.erase)(self.body.take()?, self.framing))
    }

    #[cfg(all(feature = "axum", not(target_family = "wasm")))]
    fn size_hint(&self) -> SizeHint {
        self.body
            .lock()
            .as_ref()
            .map(B::size_hint)
            .unwrap_or_default()
    }
}

impl<B> Drop for Lent<B> {
    fn drop(&mut self) {
        drop(self.body.take().map(|it| (self.erase)(it, self.framing)));
    }
}

/// A body that is thrown away if it is dropped before its end.
///
/// Left to itself hyper closes the connection then, and a client that is still sending gets a reset in
/// place of the answer.
#[derive(Default)]
pub(crate) struct Incoming {
    body: Option<Erased>,
    framing: Framing,
}

impl Incoming {
    fn new<B>(body: B, framing: Framing) -> Self
    where
        B: Body<Data = Bytes, Error: Into<BoxError>> + MaybeSend + 'static,
    {
        let body = Some(body).filter(|body| !body.is_end_stream());
        let body = body.map(|body| Box::pin(body.map_err(Into::into)) as _);
        Self { body, framing }
    }

    /// Counts the bytes as they arrive, and sets no room aside for those that are only declared.
    pub(crate) async fn read(
        mut self,
        limit: usize,
        pause: Duration,
    ) -> Result<Vec<u8>, NavigationError> {
        let declared = self.framing.length.unwrap_or_default();
        if declared > limit as u64 {
            return Err(too_large(limit));
        }
        let mut bytes = Vec::new();
        while let Some(frame) = self.next_frame(pause).await? {
            let frame = frame.map_err(|error| match error::find::<LengthLimitError>(&*error) {
                Some(_) => StatusCode::PAYLOAD_TOO_LARGE.into(),
                None => cut_short(),
            })?;
            let data = frame.into_data().unwrap_or_default();
            if data.len() > limit - bytes.len() {
                return Err(too_large(limit));
            }
            bytes.extend_from_slice(&data);
        }
        match (bytes.len() as u64) < declared {
            true => Err(cut_short()),
            false => Ok(bytes),
        }
    }

    /// The timer is made only if there is a wait.
    async fn next_frame(&mut self, pause: Duration) -> Result<Option<Piece>, NavigationError> {
        let timer = pin!(async { delay(pause).await });
        match select(self.frame(), timer).await {
            Either::Left((frame, _)) => Ok(frame),
            Either::Right(_) => Err(NavigationError::new(StatusCode::REQUEST_TIMEOUT)
                .with_message(format!("No more of the form arrived for {pause:?}."))),
        }
    }
}

impl Body for Incoming {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Piece>> {
        self.framing.waits = false;
        let Some(body) = &mut self.body else {
            return Poll::Ready(None);
        };
        let frame = ready!(body.as_mut().poll_frame(cx));
        if !matches!(frame, Some(Ok(_))) {
            self.body = None;
        }
        Poll::Ready(frame)
    }

    fn is_end_stream(&self) -> bool {
        self.body.as_ref().is_none_or(|it| it.is_end_stream())
    }

    fn size_hint(&self) -> SizeHint {
        self.body
            .as_ref()
            .map_or(SizeHint::with_exact(0), |it| it.size_hint())
    }
}

impl Drop for Incoming {
    fn drop(&mut self) {
        let is_coming = self.framing.blocks_connection && !self.framing.waits;
        if let Some(body) = self.body.take().filter(|_| is_coming) {
            spawn_for(LINGER, Box::pin(discard(body)));
        }
    }
}

async fn discard(mut body: Erased) {
    let mut discarded = 0;
    while discarded < MAX_DISCARDED
        && let Some(Ok(frame)) = body.frame().await
    {
        discarded += frame.data_ref().map_or(0, Bytes::len).max(1);
    }
}

fn too_large(limit: usize) -> NavigationError {
    NavigationError::new(StatusCode::PAYLOAD_TOO_LARGE)
        .with_message(format!("The form is larger than {limit} bytes."))
}

fn cut_short() -> NavigationError {
    NavigationError::new(StatusCode::BAD_REQUEST).with_message("Only a part of the form arrived.")
}
