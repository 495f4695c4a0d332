//! A request's body: reading it within a limit, and getting rid of what is not read.

use std::pin::Pin;
use std::time::Duration;

use bytes::Bytes;
use http::header::{CONTENT_LENGTH, EXPECT, TRANSFER_ENCODING};
use http::request::Parts;
use http::{StatusCode, Version};
use http_body::Body;
use http_body_util::{BodyExt, LengthLimitError};
use tower::BoxError;

use crate::error::{self, NavigationError};
use crate::platform::{MaybeSend, dyn_send, spawn_for};

/// How much of a body is thrown away, and for how long, before its connection is given up.
const MAX_DISCARDED: usize = 32 * 1024 * 1024;
const LINGER: Duration = Duration::from_secs(5);

type Erased = Pin<Box<dyn_send!(Body<Data = Bytes, Error = BoxError>)>>;

/// What the head of a request says about its body.
#[derive(Clone, Copy)]
pub(super) struct Framing {
    length: Option<u64>,
    /// Whether the connection can carry nothing else until the body has been taken off it.
    blocks_connection: bool,
    /// Whether the client sends it only once it is asked for.
    waits: bool,
}

impl Framing {
    pub(super) fn of(parts: &Parts) -> Self {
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
}

/// A body that is thrown away if it is dropped before its end.
///
/// Left to itself hyper closes the connection then, and a client that is still sending gets a reset in
/// place of the answer.
pub(super) struct Incoming {
    body: Option<Erased>,
    framing: Framing,
}

impl Incoming {
    pub(super) fn new<B>(body: Option<B>, framing: Framing) -> Self
    where
        B: Body<Data = Bytes, Error: Into<BoxError>> + MaybeSend + 'static,
    {
        let body = body.filter(|body| !body.is_end_stream());
        let body = body.map(|body| Box::pin(body.map_err(Into::into)) as _);
        Self { body, framing }
    }

    /// Counts the bytes as they arrive, and sets no room aside for those that are only declared.
    pub(super) async fn read(mut self, limit: usize) -> Result<Vec<u8>, NavigationError> {
        let declared = self.framing.length.unwrap_or_default();
        if declared > limit as u64 {
            return Err(too_large(limit));
        }
        self.framing.waits = false;

        let mut bytes = Vec::new();
        while let Some(body) = &mut self.body {
            match body
                .frame()
                .await
                .map(|frame| frame.map(|it| it.into_data()))
            {
                Some(Ok(Ok(data))) if data.len() > limit - bytes.len() => {
                    return Err(too_large(limit));
                }
                Some(Ok(data)) => bytes.extend_from_slice(&data.unwrap_or_default()),
                Some(Err(error)) => {
                    self.body = None;
                    return Err(match error::find::<LengthLimitError>(&*error) {
                        Some(_) => StatusCode::PAYLOAD_TOO_LARGE.into(),
                        None => cut_short(),
                    });
                }
                None => self.body = None,
            }
        }
        match (bytes.len() as u64) < declared {
            true => Err(cut_short()),
            false => Ok(bytes),
        }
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
