//! A submission on its way through a navigation: unread, read, acted on.
//!
//! Every request that can run its action shares it, so that no retry reads the body or acts again.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, OnceLock};

use http::StatusCode;
use tower::BoxError;

use super::{Acted, NavigationRequest};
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
    /// Whether the action or its outermost layer has been called.
    has_begun: AtomicBool,
    was_called: AtomicBool,
    is_repeatable: AtomicBool,
    /// What a layer gets if it calls an action that has failed, and is not repeatable.
    failure: OnceLock<SharedError>,
    is_adopted: AtomicBool,
    refused: OnceLock<Submission>,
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

    /// True the first time only.
    pub(crate) fn begin(&self) -> bool {
        !self.has_begun.swap(true, SeqCst)
    }

    /// Fails unless the action may be called now.
    pub(crate) fn call_action(&self) -> Result<(), BoxError> {
        self.begin();
        match self.failure.get() {
            _ if !self.was_called.swap(true, SeqCst) || self.is_repeatable() => Ok(()),
            Some(failure) => Err(failure.clone().into()),
            None => Err(NOT_REPEATED.into()),
        }
    }

    #[cfg(feature = "serde")]
    pub(crate) fn allow_repeats(&self) {
        self.is_repeatable.store(true, SeqCst);
    }

    pub(crate) fn is_repeatable(&self) -> bool {
        self.is_repeatable.load(SeqCst)
    }

    /// Keeps a copy, since the layers are to have the error itself.
    pub(crate) fn remember_failure(&self, error: &BoxError) {
        self.failure.get_or_init(|| error::copy(error).into());
    }

    /// The run of the action for a navigation to join. One that is repeatable and has failed begins anew.
    pub(crate) fn attempt(&self) -> Option<Arc<Once<Arc<Acted>>>> {
        let once = self.action.clone()?;
        if self.is_repeatable() && once.forget_if(|acted| acted.failure().is_some()) {
            self.is_adopted.store(false, SeqCst);
        }
        Some(once)
    }

    /// Whether the caller is to see the action to its end: true once, if that is under way.
    pub(crate) fn adopt(&self) -> bool {
        self.has_begun.load(SeqCst)
            && self.action.as_ref().is_some_and(|it| !it.is_done())
            && !self.is_adopted.swap(true, SeqCst)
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
        match post.is_some_and(|it| !it.has_begun.load(SeqCst)) && status.is_success() {
            true => Err(NavigationError::internal(
                "a layer answered a submission before its action; let `Cause::Submit` through, or \
                 give the page an error status",
            )),
            false => Ok(()),
        }
    }
}
