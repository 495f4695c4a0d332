//! A mounted service's body, with which its navigation ends.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::header::CONTENT_LENGTH;
use http::{Response, StatusCode};
use http_body::{Body, Frame, SizeHint};
use tower::BoxError;

use crate::error::{Ending, NavigationError};
use crate::html::Html;
use crate::page::ForeignBody;
use crate::pipeline::{Finish, log_error};

pub(super) struct Sending {
    body: ForeignBody,
    /// What is still to come of a declared length. hyper asks for no more once it has that much.
    missing: Option<u64>,
    /// How the navigation ends if all is sent. If this is dropped first, the visitor has hung up.
    ending: Ending,
    finish: Option<Finish<Html>>,
}

impl Sending {
    pub(super) fn begin(
        response: Response<ForeignBody>,
        finish: Finish<Html>,
        ending: Ending,
    ) -> Response<Self> {
        let length = response.headers().get(CONTENT_LENGTH);
        let missing = length.and_then(|it| it.to_str().ok()?.parse().ok());
        response.map(|body| {
            let finish = Some(finish);
            let mut sending = Self {
                body,
                missing,
                ending,
                finish,
            };
            sending.end_if_whole();
            sending
        })
    }

    fn end_if_whole(&mut self) {
        if self.missing.map_or(self.body.is_end_stream(), |it| it == 0) {
            self.end(None);
        }
    }

    fn end(&mut self, failure: Option<StatusCode>) {
        if let Some(finish) = self.finish.take() {
            finish.end(failure.map_or(self.ending, Ending::Failed));
        }
    }

    /// Gives the error with which the server breaks the connection.
    fn fail(&mut self, error: BoxError) -> BoxError {
        let status = StatusCode::INTERNAL_SERVER_ERROR;
        let mut error = NavigationError::new(status).with_source(error);
        if let Some(finish) = &self.finish {
            log_error::<Html>(&finish.request().last_pass(), &mut error);
        }
        self.end(Some(status));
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
        Poll::Ready(match ready!(Pin::new(&mut self.body).poll_frame(cx)) {
            Some(Ok(frame)) => {
                let length = frame.data_ref().map_or(0, Bytes::len) as u64;
                self.missing = self.missing.map(|it| it.saturating_sub(length));
                match frame.is_trailers() && self.missing.is_none() {
                    true => self.end(None),
                    false => self.end_if_whole(),
                }
                Some(Ok(frame))
            }
            Some(Err(error)) => Some(Err(self.fail(error))),
            // A layer such as compression would drop the length, and send this as if it were whole.
            None if self.missing.take().is_some_and(|it| it > 0) => Some(Err(
                self.fail("the body is shorter than its `Content-Length`".into())
            )),
            None => {
                self.end(None);
                None
            }
        })
    }

    fn is_end_stream(&self) -> bool {
        self.finish.is_none() && self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
