//! A body that is held to its `Content-Length`.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::Response;
use http::header::CONTENT_LENGTH;
use http_body::{Body, Frame, SizeHint};
use tower::BoxError;

/// It fails if it ends early. A layer such as compression drops the length, and would send it as if it
/// were whole.
pub(super) struct Measured<B> {
    body: B,
    missing: Option<u64>,
}

impl<B> Measured<B> {
    pub(super) fn of(response: Response<B>) -> Response<Self> {
        let length = response.headers().get(CONTENT_LENGTH);
        let missing = length.and_then(|it| it.to_str().ok()?.parse().ok());
        response.map(|body| Self { body, missing })
    }

    /// hyper asks for no more then, and drops the body.
    pub(super) fn has_its_length(&self) -> bool {
        self.missing == Some(0)
    }
}

impl<B: Body<Data = Bytes, Error: Into<BoxError>> + Unpin> Body for Measured<B> {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        Poll::Ready(match ready!(Pin::new(&mut self.body).poll_frame(cx)) {
            Some(Ok(frame)) => {
                let length = frame.data_ref().map_or(0, Bytes::len) as u64;
                self.missing = self.missing.map(|it| it.saturating_sub(length));
                Some(Ok(frame))
            }
            Some(Err(error)) => Some(Err(error.into())),
            None if self.missing.take().is_some_and(|it| it > 0) => {
                Some(Err("the body is shorter than its `Content-Length`".into()))
            }
            None => None,
        })
    }

    fn is_end_stream(&self) -> bool {
        self.missing.is_none_or(|it| it == 0) && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
