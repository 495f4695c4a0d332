use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::Awaited;
use crate::error::{NavigationError, Redirect, SharedError};
use crate::location::{Location, ValueError};

/// Why a URL is a miss, if there is more to say than "not found".
pub(crate) enum Verdict {
    /// It does better with its final slash added or removed.
    Slash,
    TooLong(usize),
    TooManyPairs(usize),
    BadParam(ValueError),
    /// A lazy scope cannot be built.
    Broken(SharedError),
    /// A lazy scope has yet to be waited for.
    Unloaded(Arc<Awaited>),
}

impl Verdict {
    /// `address` is what the visitor asked for.
    pub(crate) fn to_error(&self, address: &Location) -> BoxError {
        let (status, message) = match self {
            Self::Slash => return Redirect::to(address.with_other_ending()).permanent().into(),
            Self::Broken(error) => return error.clone().into(),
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
