use std::error::Error;

use http::StatusCode;

use super::find;
use super::navigation::NavigationError;
use super::redirect::{Cancel, Redirect};

/// How a navigation, or one of its steps, ended. Finish hooks are told this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ending {
    /// With a page, which may be an error page.
    Page(StatusCode),
    /// With a [`Redirect`].
    Redirected(StatusCode),
    /// With a [`Cancel`]. A preload that went well also ends so.
    Cancelled,
    /// With an error that nothing turned into a page.
    Failed(StatusCode),
    /// Its future was dropped: the visitor hung up, or a newer navigation overtook it.
    Dropped,
}

impl Ending {
    /// What an error from a step stands for, seen through any wrapping.
    ///
    /// Layers use this to tell a failure from a redirect or a cancel, which travel as errors too.
    ///
    /// ```
    /// use tower_nav::{BoxError, Ending, Redirect, StatusCode};
    ///
    /// let redirect: BoxError = Redirect::to("/login").into();
    /// assert_eq!(Ending::of(&*redirect), Ending::Redirected(StatusCode::SEE_OTHER));
    ///
    /// let failure: BoxError = "out of paper".into();
    /// assert_eq!(Ending::of(&*failure), Ending::Failed(StatusCode::INTERNAL_SERVER_ERROR));
    /// ```
    pub fn of(error: &(dyn Error + 'static)) -> Self {
        if let Some(redirect) = find::<Redirect>(error) {
            Self::Redirected(redirect.status())
        } else if find::<Cancel>(error).is_some() {
            Self::Cancelled
        } else {
            let status = find(error).map(NavigationError::status);
            Self::Failed(status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR))
        }
    }

    /// The status, where there is one.
    pub fn status(self) -> Option<StatusCode> {
        match self {
            Self::Page(status) | Self::Redirected(status) | Self::Failed(status) => Some(status),
            Self::Cancelled | Self::Dropped => None,
        }
    }

    /// For a response that something other than the router has made.
    #[cfg(feature = "server")]
    pub(crate) fn of_response(status: StatusCode, headers: &http::HeaderMap) -> Self {
        match status.is_redirection() && headers.contains_key(http::header::LOCATION) {
            true => Self::Redirected(status),
            false => Self::Page(status),
        }
    }

    pub(crate) fn is_failure(self) -> bool {
        matches!(self, Self::Failed(_))
    }
}
