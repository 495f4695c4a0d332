//! A submission on its way through a navigation: unread, read, running, ended.
//!
//! Every copy of the request shares it, so that no retry, not even one around the router, reads the
//! body or runs the action again.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use futures_util::future::WeakShared;
use http::StatusCode;
use tower::BoxError;

use super::NavigationRequest;
use super::author::Author;
use super::note::{Note, Purpose};
use super::step_id::StepId;
use crate::error::{Invalid, NavigationError, SharedError};
use crate::form::Submission;
use crate::platform::{BoxFuture, Lock, dyn_send, dyn_shared};

#[derive(Default)]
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
    pub(super) fn with_form(form: Option<Submission>, adopt: Option<Adopt>) -> Self {
        Self {
            form: form
                .map(|form| OnceLock::from(Ok(form)))
                .unwrap_or_default(),
            adopt: Lock::new(adopt),
            ..Self::default()
        }
    }

    /// For a step's copy of the request. The whole would make a cycle, if the action kept that copy.
    pub(super) fn form_only(&self) -> Self {
        Self::with_form(self.submission().cloned(), None)
    }

    pub(super) fn submission(&self) -> Option<&Submission> {
        self.refused
            .get()
            .or_else(|| self.form.get()?.as_ref().ok())
    }

    #[cfg(feature = "server")]
    pub(crate) fn unread(body: ReadBody, is_foreign: bool) -> Self {
        Self {
            is_foreign,
            body: Lock::new(Some(body)),
            ..Self::with_form(None, Some(Box::new(crate::platform::spawn)))
        }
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
