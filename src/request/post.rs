//! A submission on its way through a navigation: unread, read, acted on.
//!
//! Every request that can run its action shares it, so that no retry reads the body or acts again.

use std::sync::{Arc, OnceLock};

use http::StatusCode;
use tower::BoxError;

use super::{Acted, ActionEnding, NavigationRequest};
use crate::error::{self, Invalid, NavigationError, SharedError};
use crate::form::Submission;
use crate::once::Once;
use crate::platform::{BoxFuture, Lock, dyn_send};

#[derive(Default)]
pub(crate) struct Post {
    body: Lock<Option<ReadBody>>,
    form: OnceLock<Result<Submission, NavigationError>>,
    /// There is none in a step's copy of the request, which can only read the form.
    pub(crate) action: Option<Arc<Once<Arc<Acted>>>>,
    progress: Lock<Progress>,
    refused: OnceLock<Submission>,
}

#[derive(Default)]
struct Progress {
    /// Whether the action or its outermost layer has been called.
    has_begun: bool,
    was_called: bool,
    /// As the closures that have run declare it. One that is not settles the matter.
    is_repeatable: Option<bool>,
    /// A copy of the error of the action's last call, if that was inside layers.
    failure: Option<SharedError>,
    ending: Option<ActionEnding>,
    is_adopted: bool,
}

impl Progress {
    fn is_running(&self) -> bool {
        self.has_begun && self.ending.is_none()
    }
}

/// Reads the request's body, of at most so many bytes.
pub(crate) type ReadBody = Box<dyn_send!(FnOnce(&NavigationRequest, usize) -> Reading)>;
type Reading = BoxFuture<'static, Result<Submission, NavigationError>>;

const NOT_REPEATED: &str =
    "the action has been called, and is not run again, since it is not `repeatable`";

impl Post {
    pub(crate) fn unread(body: ReadBody) -> Self {
        Self {
            body: Lock::new(Some(body)),
            action: Some(Arc::default()),
            ..Self::default()
        }
    }

    pub(crate) fn of(form: Submission) -> Self {
        Self {
            form: OnceLock::from(Ok(form)),
            action: Some(Arc::default()),
            ..Self::default()
        }
    }

    /// For a step's copy of the request.
    pub(super) fn form_only(&self) -> Self {
        let form = self.submission().cloned();
        Self {
            form: form.map(|it| OnceLock::from(Ok(it))).unwrap_or_default(),
            ..Self::default()
        }
    }

    fn submission(&self) -> Option<&Submission> {
        let sent = || self.form.get()?.as_ref().ok();
        self.refused.get().or_else(sent)
    }

    /// Reads the form, or gives what an earlier attempt read.
    pub(crate) async fn read(
        &self,
        nav: &NavigationRequest,
        limit: usize,
    ) -> Result<&Submission, NavigationError> {
        if let Some(read) = self.body.take() {
            let form = read(nav, limit).await;
            self.form.get_or_init(|| form);
        }
        match self.form.get() {
            Some(form) => form.as_ref().map_err(NavigationError::public),
            None => Err(NavigationError::new(StatusCode::REQUEST_TIMEOUT)
                .with_message("The form took too long to arrive.")),
        }
    }

    pub(crate) fn begin(&self) {
        self.progress.lock().has_begun = true;
    }

    pub(crate) fn has_begun(&self) -> bool {
        self.progress.lock().has_begun
    }

    /// Fails unless the action may be called now.
    pub(crate) fn call_action(&self) -> Result<(), BoxError> {
        let mut progress = self.progress.lock();
        if progress.was_called && progress.is_repeatable != Some(true) {
            let failure = progress.failure.clone();
            return Err(failure.map_or_else(|| NOT_REPEATED.into(), Into::into));
        }
        (progress.has_begun, progress.was_called, progress.failure) = (true, true, None);
        Ok(())
    }

    #[cfg(feature = "serde")]
    pub(crate) fn declare_repeatable(&self, is_repeatable: bool) {
        *self.progress.lock().is_repeatable.get_or_insert(true) &= is_repeatable;
    }

    pub(crate) fn is_repeatable(&self) -> bool {
        self.progress.lock().is_repeatable == Some(true)
    }

    /// Keeps a copy, since the layers are to have the error itself.
    pub(crate) fn remember_failure(&self, error: &BoxError) {
        let copy = error::copy(error).into();
        self.progress.lock().failure.get_or_insert(copy);
    }

    /// A layer can make a success of the action's failure, but that remains one.
    pub(super) fn end(&self, is_ok: bool) -> ActionEnding {
        let mut progress = self.progress.lock();
        let ending = match is_ok && progress.failure.is_none() {
            true => ActionEnding::Succeeded,
            false => ActionEnding::Failed,
        };
        *progress.ending.insert(ending)
    }

    pub(super) fn ending(&self) -> Option<ActionEnding> {
        self.progress.lock().ending
    }

    /// The run of the action for a navigation to join. One that is repeatable and has failed begins anew.
    pub(crate) fn attempt(&self) -> Option<Arc<Once<Arc<Acted>>>> {
        let once = self.action.clone()?;
        if self.is_repeatable() && once.forget_if(|acted| acted.failure().is_some()) {
            let mut progress = self.progress.lock();
            (progress.ending, progress.is_adopted) = (None, false);
        }
        Some(once)
    }

    pub(crate) fn is_running(&self) -> bool {
        self.progress.lock().is_running()
    }

    /// Whether the caller is to see the action to its end: true once, if that is under way.
    pub(crate) fn adopt(&self) -> bool {
        let mut progress = self.progress.lock();
        progress.is_running() && !std::mem::replace(&mut progress.is_adopted, true)
    }

    pub(crate) fn refuse(&self, form: &Submission, invalid: &Invalid) {
        self.refused.get_or_init(|| form.refused(invalid.clone()));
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
        let sent = sent.or_else(|| {
            let client = self.client().filter(|_| !self.input().is_anonymous)?;
            Submission::handed_off(client.hand_off()?, self.location())
        });
        sent.unwrap_or_else(|| Submission::none())
    }

    pub(crate) fn post(&self) -> Option<&Post> {
        self.input().post.as_deref()
    }

    /// The submission, if it is to go to the route's action.
    pub(crate) fn post_for_action(&self) -> Option<&Post> {
        self.post().filter(|post| post.action.is_some())
    }

    /// Whether this is a submission that has not come past its action. No fetch may start then.
    pub(crate) fn awaits_action(&self) -> bool {
        let post = self.post_for_action();
        post.is_some_and(|it| it.refused.get().is_none())
    }

    /// Whether the page is the route's own, with a form that its action has refused.
    pub(crate) fn shows_form_again(&self) -> bool {
        self.post().is_some_and(|it| it.refused.get().is_some())
            && self.error_page_levels().is_none()
    }

    /// Fails if a layer has answered a submission with a page that claims success, as a cache would.
    pub(crate) fn check_answer(&self, status: StatusCode) -> Result<(), NavigationError> {
        let post = self.post_for_action();
        match post.is_some_and(|it| !it.has_begun()) && status.is_success() {
            true => Err(NavigationError::internal(
                "a layer answered a submission before its action; let `Cause::Submit` through, or \
                 give the page an error status",
            )),
            false => Ok(()),
        }
    }
}
