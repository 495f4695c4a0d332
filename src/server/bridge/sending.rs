//! A mounted service's body, with which its navigation ends.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::{Response, StatusCode};
use http_body::{Body, Frame, SizeHint};
use tower::BoxError;

use super::measured::Measured;
use crate::error::{Ending, NavigationError};
use crate::html::Html;
use crate::page::ForeignBody;
use crate::pipeline::{Finish, log_error};

pub(super) struct Sending {
    body: Measured<ForeignBody>,
    /// How the navigation ends once all is sent. If this is dropped first, the visitor has hung up.
    ending: Ending,
    finish: Option<Finish<Html>>,
}

impl Sending {
    pub(super) fn begin(
        response: Response<ForeignBody>,
        finish: Finish<Html>,
        ending: Ending,
    ) -> Response<Self> {
        let finish = Some(finish);
        let mut response = Measured::of(response).map(|body| Self {
            body,
            ending,
            finish,
        });
        if response.body().is_whole() {
            response.body_mut().end();
        }
        response
    }

    /// A server need not poll it to its end.
    fn is_whole(&self) -> bool {
        self.body.has_its_length() || self.body.is_end_stream()
    }

    fn end(&mut self) {
        if let Some(finish) = self.finish.take() {
            finish.end(self.ending);
        }
    }

    /// Gives the error with which the server breaks the connection.
    fn fail(&mut self, error: BoxError) -> BoxError {
        let mut error = NavigationError::new(StatusCode::INTERNAL_SERVER_ERROR).with_source(error);
        if let Some(finish) = self.finish.take() {
            log_error::<Html>(&finish.request().last_pass(), &mut error);
            finish.end(Ending::Failed(error.status()));
        }
        error.into()
    }
}

impl Body for Sending {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let frame = ready!(Pin::new(&mut self.body).poll_frame(cx)).transpose();
        let frame = frame.map_err(|error| self.fail(error))?;
        if frame.as_ref().is_none_or(Frame::is_trailers) || self.is_whole() {
            self.end();
        }
        Poll::Ready(frame.map(Ok))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
