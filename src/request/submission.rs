//! A request as a submission.

use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::NavigationRequest;
use super::mode::Mode;
use super::note::Note;
use super::post::{Adopt, Post};
use super::source::Source;
use crate::error::NavigationError;
use crate::form::Submission;
use crate::platform;

impl NavigationRequest {
    /// The form that this navigation submits, for its action and for the page that shows it again.
    ///
    /// It is empty in any other navigation, and until the guards have passed. In a browser that takes
    /// over a 422 page, it has the messages, and the fields that the page read on the server.
    pub fn submission(&self) -> &Submission {
        let sent = self.post().and_then(Post::submission);
        #[cfg(feature = "serde")]
        let sent = sent.or_else(|| match &self.mode().hand_off {
            super::HandOffMode::Read(received) if !self.source().is_anonymous => {
                Submission::handed_off(received, self.location())
            }
            _ => None,
        });
        sent.unwrap_or_else(|| Submission::none())
    }

    /// A request like this one that submits a form, with which to test an action or a router.
    ///
    /// ```
    /// # fn main() -> Result<(), tower_nav::BoxError> {
    /// let nav = tower_nav::NavigationRequest::parse("/books/7")?.with_submission([("title", "Emma")]);
    /// assert_eq!(nav.submission().value("title"), Some("Emma"));
    /// # Ok(()) }
    /// ```
    #[must_use]
    pub fn with_submission(&self, form: impl Into<Submission>) -> Self {
        self.submitting(form.into(), Box::new(platform::spawn))
    }

    pub(crate) fn submitting(&self, form: Submission, adopt: Adopt) -> Self {
        let source = Source {
            post: Some(Arc::new(Post::with_form(Some(form), Some(adopt)))),
            ..self.source().clone()
        };
        let mode = Mode {
            admit: Some(has_action),
            runs_action: true,
            ..self.mode().clone()
        };
        let nav = self.detach_with(source, mode);
        nav.journal()
            .forget(&|_, note| matches!(note, Note::Once { .. }));
        nav
    }

    pub(crate) fn post(&self) -> Option<&Post> {
        self.source().post.as_deref()
    }

    /// Whether this is a submission that has not come past its action. No fetch may start then.
    #[inline]
    pub(crate) fn awaits_action(&self) -> bool {
        self.mode().runs_action && !self.post().is_some_and(Post::is_refused)
    }

    /// Whether the page is the route's own, with a form that its action has refused.
    pub(crate) fn shows_form_again(&self) -> bool {
        self.post().is_some_and(Post::is_refused)
            && self.journal().read(|it| it.error_page_levels).is_none()
    }

    /// Fails if a layer has answered a submission with a page that claims success, as a cache would.
    pub(crate) fn check_answer(&self, status: StatusCode) -> Result<(), NavigationError> {
        let is_skipped = self.mode().runs_action && !self.post().is_some_and(Post::has_begun);
        match is_skipped && status.is_success() {
            true => Err(NavigationError::internal(
                "a layer answered a submission before its action; let `Cause::Submit` through, or \
                 give the page an error status",
            )),
            false => Ok(()),
        }
    }
}

fn has_action(nav: &NavigationRequest) -> Result<(), BoxError> {
    match nav.matched().is_none_or(|it| it.entry().has_action()) {
        true => Ok(()),
        false => Err(NavigationError::new(StatusCode::METHOD_NOT_ALLOWED)
            .with_source(format!(
                "no route at `{}` has an action",
                nav.location().path()
            ))
            .into()),
    }
}
