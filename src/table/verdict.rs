use http::StatusCode;
use tower::BoxError;

use crate::error::{NavigationError, Redirect};
use crate::location::{Location, ValueError};
use crate::platform::{AnyArc, dyn_shared};

/// Why a URL is a miss, if there is more to say than "not found".
pub(crate) enum Verdict {
    /// It does better with its final slash added or removed.
    Slash,
    TooLong(usize),
    TooManyPairs(usize),
    BadParam(ValueError),
    /// A lazy scope cannot be built. This makes the error, which only apps with one need code for.
    Broken(Box<dyn_shared!(Fn() -> BoxError)>),
    /// A lazy scope has yet to be waited for. A table has no view type, so this is an `Any`.
    Unloaded(AnyArc),
}

impl Verdict {
    /// `address` is what the visitor asked for.
    pub(crate) fn to_error(&self, address: &Location) -> BoxError {
        let (status, message) = match self {
            Self::Slash => return Redirect::to(address.with_other_ending()).permanent().into(),
            Self::Broken(error) => return error(),
            Self::Unloaded(_) => {
                return NavigationError::new(StatusCode::SERVICE_UNAVAILABLE).into();
            }
            Self::BadParam(error) => return NavigationError::from(error.clone()).into(),
            Self::TooLong(limit) => (
                StatusCode::URI_TOO_LONG,
                format!("The URL is longer than {limit} bytes."),
            ),
            Self::TooManyPairs(limit) => (
                StatusCode::BAD_REQUEST,
                format!("The query has more than {limit} pairs."),
            ),
        };
        NavigationError::new(status).with_message(message).into()
    }
}
