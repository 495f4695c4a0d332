//! Response bodies. They are opaque, so that how a page is sent is no part of the API.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http_body::{Body, Frame, SizeHint};
use http_body_util::{Either, Full};
use pin_project_lite::pin_project;
use tower::BoxError;

use crate::platform::opaque_debug;

/// The body of [`HttpService`](super::HttpService)'s responses.
///
/// A layer that answers in the service's place can make one from a `String` or `Bytes`. The default
/// is empty.
#[derive(Default)]
pub struct ResponseBody {
    bytes: Full<Bytes>,
    is_omitted: bool,
}

opaque_debug!(ResponseBody);

impl ResponseBody {
    /// For `HEAD`. It is empty but tells no size, so that a layer such as compression goes by
    /// `Content-Length`, and does to the headers what it would do for a `GET`.
    pub(super) fn omitted() -> Self {
        let (bytes, is_omitted) = (Full::default(), true);
        Self { bytes, is_omitted }
    }
}

impl From<Bytes> for ResponseBody {
    fn from(bytes: Bytes) -> Self {
        let (bytes, is_omitted) = (bytes.into(), false);
        Self { bytes, is_omitted }
    }
}

impl From<String> for ResponseBody {
    fn from(text: String) -> Self {
        Bytes::from(text).into()
    }
}

impl Body for ResponseBody {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        Pin::new(&mut self.bytes).poll_frame(cx)
    }

    fn is_end_stream(&self) -> bool {
        self.bytes.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        match self.is_omitted {
            true => SizeHint::default(),
            false => self.bytes.size_hint(),
        }
    }
}

pin_project! {
    /// The body of [`WithFallback`](super::WithFallback)'s responses: a page, or the fallback's `B`.
    ///
    /// The default is empty.
    pub struct FallbackBody<B> {
        #[pin]
        inner: Either<ResponseBody, B>,
    }
}

opaque_debug!(FallbackBody<B>);

impl<B> FallbackBody<B> {
    pub(super) fn passed_on(body: B) -> Self {
        let inner = Either::Right(body);
        Self { inner }
    }
}

impl<B> From<ResponseBody> for FallbackBody<B> {
    fn from(body: ResponseBody) -> Self {
        let inner = Either::Left(body);
        Self { inner }
    }
}

impl<B> Default for FallbackBody<B> {
    fn default() -> Self {
        ResponseBody::default().into()
    }
}

impl<B: Body<Data = Bytes, Error: Into<BoxError>>> Body for FallbackBody<B> {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        self.project().inner.poll_frame(cx)
    }

    fn is_end_stream(&self) -> bool {
        self.inner.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.inner.size_hint()
    }
}
