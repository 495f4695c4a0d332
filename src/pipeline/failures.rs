//! The errors of steps that ran side by side. One becomes the page's, and none is lost.

use std::marker::PhantomData;

use tower::BoxError;

use super::plan::wrong_request;
use super::report::log_error;
use crate::error;
use crate::error::{Ending, Redirect};
use crate::request::NavigationRequest;

/// Logs what it still holds when dropped, so also if a timeout or a hang-up cuts the level short.
pub(super) struct Failures<'a, V: 'static> {
    nav: &'a NavigationRequest,
    errors: Vec<BoxError>,
    view: PhantomData<fn() -> V>,
}

impl<'a, V> Failures<'a, V> {
    pub(super) fn new(nav: &'a NavigationRequest) -> Self {
        let (errors, view) = Default::default();
        Self { nav, errors, view }
    }

    pub(super) fn any(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Keeps a failure, and raises a redirect or a cancel.
    pub(super) fn push_last(&mut self, error: BoxError) -> Result<(), BoxError> {
        self.insert(self.errors.len(), error)
    }

    /// Like `push_last`, for the error that takes precedence.
    pub(super) fn push_first(&mut self, error: BoxError) -> Result<(), BoxError> {
        self.insert(0, error)
    }

    fn insert(&mut self, index: usize, error: BoxError) -> Result<(), BoxError> {
        if !is_failure(&error) {
            return Err(error);
        }
        self.errors.insert(index, error);
        Ok(())
    }

    /// The first error, or else the value, which is there if nothing failed.
    pub(super) fn into_result<T>(mut self, value: Option<T>) -> Result<T, BoxError> {
        match self.any() {
            true => Err(self.errors.remove(0)),
            false => value.ok_or_else(|| wrong_request().into()),
        }
    }
}

impl<V> Drop for Failures<'_, V> {
    fn drop(&mut self) {
        for error in std::mem::take(&mut self.errors) {
            if Ending::of(&*error).is_failure() {
                log_error::<V>(self.nav, &mut self.nav.classify(error));
            }
        }
    }
}

/// Whether this would lead to an error page, as a redirect that is going to be refused does too.
pub(super) fn is_failure(error: &BoxError) -> bool {
    match error::find::<Redirect>(&**error) {
        Some(redirect) => redirect.is_refused(),
        None => Ending::of(&**error).is_failure(),
    }
}
