//! A submission on its way through a navigation: unread, read, running, ended.
//!
//! Every copy of the request shares it, so that no retry, not even one around the router, reads the
//! body or runs the action again.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use futures_util::future::WeakShared;
use http::StatusCode;
use tower::BoxError;

use super::NavigationRequest;
use super::author::Author;
use super::mode::Mode;
use super::note::{Note, Purpose};
use super::source::Source;
use super::step_id::StepId;
use crate::error::{Invalid, NavigationError, SharedError};
use crate::form::Submission;
use crate::platform::{self, BoxFuture, Lock, dyn_send, dyn_shared};

pub(crate) struct Post {
    /// Whether it comes from a site that is not trusted.
    #[cfg(feature = "server")]
    pub(crate) is_foreign: bool,
    body: Lock<Option<ReadBody>>,
    form: OnceLock<Result<Submission, NavigationError>>,
    /// Weak, because the action holds the request that holds this.
    pub(crate) running: Lock<Option<WeakShared<BoxFuture<'static, ()>>>>,
    has_begun: AtomicBool,
    pub(crate) ended: OnceLock<Ended>,
    refused: OnceLock<Submission>,
    /// Finishes the action, if its navigation stops waiting for it. It is taken when that happens.
    pub(crate) adopt: Lock<Option<Adopt>>,
}

/// Reads a body of at most so many bytes.
pub(crate) type ReadBody =
    Box<dyn_send!(FnOnce(usize) -> BoxFuture<'static, Result<Submission, NavigationError>>)>;

pub(crate) type Adopt = Box<dyn_shared!(FnOnce(BoxFuture<'static, ()>))>;

/// What an action has left.
pub(crate) struct Ended {
    /// A success is a redirect, and so an error like the rest.
    pub(crate) error: SharedError,
    step: StepId,
    notes: Vec<Note>,
}

impl Post {
    fn new(body: Option<ReadBody>, adopt: Option<Adopt>) -> Self {
        Self {
            #[cfg(feature = "server")]
            is_foreign: false,
            body: Lock::new(body),
            form: OnceLock::new(),
            running: Lock::default(),
            has_begun: AtomicBool::new(false),
            ended: OnceLock::new(),
            refused: OnceLock::new(),
            adopt: Lock::new(adopt),
        }
    }

    /// For a step's copy of the request. The whole would make a cycle, if the action kept that copy.
    pub(super) fn form_only(&self) -> Self {
        let post = Self::new(None, None);
        if let Some(form) = self.submission() {
            post.form.get_or_init(|| Ok(form.clone()));
        }
        post
    }

    fn submission(&self) -> Option<&Submission> {
        self.refused
            .get()
            .or_else(|| self.form.get()?.as_ref().ok())
    }

    #[cfg(feature = "server")]
    pub(crate) fn unread(body: ReadBody, is_foreign: bool) -> Self {
        let post = Self::new(Some(body), Some(Box::new(platform::spawn)));
        Self { is_foreign, ..post }
    }

    /// Lets go of the body, if it is still unread.
    #[cfg(feature = "server")]
    pub(crate) fn release_body(&self) {
        drop(self.body.take());
    }

    /// Reads the form, or gives what an earlier attempt read.
    pub(crate) async fn read(&self, limit: usize) -> Result<&Submission, NavigationError> {
        if let Some(read) = self.body.take() {
            let form = read(limit).await;
            self.form.get_or_init(|| form);
        }
        match self.form.get() {
            Some(form) => form.as_ref().map_err(NavigationError::public),
            None => Err(NavigationError::new(StatusCode::REQUEST_TIMEOUT)
                .with_message("The form took too long to arrive.")),
        }
    }

    /// True the first time only.
    pub(crate) fn begin(&self) -> bool {
        !self.has_begun.swap(true, Ordering::SeqCst)
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.has_begun.load(Ordering::SeqCst)
    }

    /// `nav` is the handle that the action had.
    pub(crate) fn end(&self, nav: &NavigationRequest, error: BoxError) {
        let (error, step) = (error.into(), nav.step());
        let notes = nav.journal().find_all(|by, note| {
            (by == step && !matches!(note, Note::Once { .. })).then(|| note.clone())
        });
        self.ended.get_or_init(|| Ended { error, step, notes });
    }

    /// Makes what the action wrote the last word in `nav`, whichever attempt ran it. Its cookies
    /// also outlast an attempt that does not come so far.
    pub(crate) fn restate(&self, nav: &NavigationRequest) {
        if let Some(Ended { step, notes, .. }) = self.ended.get()
            && !notes.is_empty()
        {
            let is_earlier =
                |by: &Author, note: &Note| by.step() == *step && !matches!(note, Note::Once { .. });
            nav.journal().forget(&is_earlier);
            for note in notes {
                match note.purpose() {
                    Purpose::Always => nav.at(*step).lasting().write(note.clone()),
                    Purpose::Content | Purpose::Header => nav.at(*step).write(note.clone()),
                }
            }
        }
    }

    pub(crate) fn refuse(&self, form: &Submission, invalid: &Invalid) {
        self.refused.get_or_init(|| form.refused(invalid.clone()));
    }

    pub(crate) fn is_refused(&self) -> bool {
        self.refused.get().is_some()
    }
}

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
        let post = Post::new(None, Some(adopt));
        post.form.get_or_init(|| Ok(form));
        let source = Source {
            post: Some(Arc::new(post)),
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
