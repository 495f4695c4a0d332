//! Response bodies. They are opaque, so that how a page is sent is no part of the API.

use std::convert::Infallible;
use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::Bytes;
use http::Version;
use http_body::{Body, Frame, SizeHint};
use http_body_util::{Either, Full};
use pin_project_lite::pin_project;
use tower::BoxError;

use crate::page::ForeignBody;
use crate::platform::{Lock, opaque_debug};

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
    ///
    /// Over HTTP/2 it does tell its size. There hyper would send what the layer makes of it, which is a
    /// protocol error.
    pub(super) fn omitted(version: Version) -> Self {
        let (bytes, is_omitted) = (Full::default(), version <= Version::HTTP_11);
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
    /// The body of [`WithFallback`](super::WithFallback)'s responses: a page, a mounted service's, or the
    /// fallback's `B`.
    ///
    /// The default is empty.
    pub struct FallbackBody<B> {
        #[pin]
        inner: Either<Either<ResponseBody, Streamed>, B>,
    }
}

opaque_debug!(FallbackBody<B>);

impl<B> FallbackBody<B> {
    pub(super) fn passed_on(body: B) -> Self {
        let inner = Either::Right(body);
        Self { inner }
    }

    pub(super) fn streamed(body: ForeignBody) -> Self {
        let inner = Either::Left(Either::Right(Streamed(Lock::new(body))));
        Self { inner }
    }
}

impl<B> From<ResponseBody> for FallbackBody<B> {
    fn from(body: ResponseBody) -> Self {
        let inner = Either::Left(Either::Left(body));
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

/// The lock keeps [`FallbackBody`] `Sync`.
struct Streamed(Lock<ForeignBody>);

impl Body for Streamed {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        Pin::new(&mut *self.0.lock()).poll_frame(cx)
    }

    fn is_end_stream(&self) -> bool {
        self.0.lock().is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.0.lock().size_hint()
    }
}
