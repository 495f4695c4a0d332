//! The errors of steps that ran side by side. One becomes the page's, and none is lost.

use std::collections::VecDeque;

use tower::BoxError;

use super::Plan;
use crate::{Ending, NavigationRequest, Redirect, error};

/// Logs what it still holds when dropped, so also if a timeout or a hang-up cuts the level short.
pub(super) struct Failures<'a, V: 'static> {
    plan: &'a Plan<V>,
    nav: &'a NavigationRequest,
    errors: VecDeque<BoxError>,
}

impl<'a, V> Failures<'a, V> {
    pub(super) fn new(plan: &'a Plan<V>, nav: &'a NavigationRequest) -> Self {
        let errors = VecDeque::new();
        Self { plan, nav, errors }
    }

    pub(super) fn any(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Keeps a failure, and raises a redirect or a cancel.
    pub(super) fn push_last(&mut self, error: BoxError) -> Result<(), BoxError> {
        if is_failure(self.nav, &error) || NavigationRequest::is_preloaded(&error) {
            self.errors.push_back(error);
            Ok(())
        } else {
            Err(error)
        }
    }

    /// Like `push_last`, for the error that takes precedence.
    pub(super) fn push_first(&mut self, error: BoxError) -> Result<(), BoxError> {
        self.push_last(error).map(|()| self.errors.rotate_right(1))
    }

    /// The first error, or else the value, which is there if nothing failed.
    pub(super) fn into_result<T>(mut self, value: Option<T>) -> Result<T, BoxError> {
        match self.errors.pop_front() {
            Some(error) => Err(error),
            None => value.ok_or_else(|| super::plan::foreign().into()),
        }
    }
}

impl<V> Drop for Failures<'_, V> {
    fn drop(&mut self) {
        for error in self.errors.drain(..) {
            if Ending::of(&*error).is_failure() {
                self.plan.log(self.nav, &mut error.into());
            }
        }
    }
}

/// Whether this would lead to an error page, as a redirect that is going to be refused does too.
pub(super) fn is_failure(nav: &NavigationRequest, error: &BoxError) -> bool {
    match error::find::<Redirect>(&**error) {
        Some(redirect) => redirect
            .clone()
            .resolve(nav.base(), nav.location())
            .is_err(),
        None => Ending::of(&**error).is_failure(),
    }
}
