use http::StatusCode;
use tower::BoxError;

use crate::error::{NavigationError, Redirect};
use crate::location::{Location, ValueError};
use crate::platform::dyn_shared;

/// Why a URL is a miss, if there is more to say than "not found".
pub(crate) enum Verdict {
    /// It does better with its final slash added or removed.
    Slash,
    TooLong(usize),
    TooManyPairs(usize),
    BadParam(ValueError),
    /// A lazy scope cannot be built. This makes the error, which only apps with one need code for.
    Broken(Box<dyn_shared!(Fn() -> BoxError)>),
}

impl Verdict {
    /// `location` is what was looked up, and `address` what the visitor asked for.
    pub(crate) fn to_error(&self, location: &Location, address: &Location) -> BoxError {
        let (status, message) = match self {
            Self::Slash => return correction(location, address).permanent().into(),
            Self::Broken(error) => return error(),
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

/// Corrects the visitor's address, unless it was a rewrite that made the end of the path.
fn correction(location: &Location, address: &Location) -> Redirect {
    let address = address.to_canonical();
    let is_same_end =
        last_segment(address.path()).eq_ignore_ascii_case(last_segment(location.path()));
    let wrong = if is_same_end { &address } else { location };
    Redirect::to(wrong.with_normal_path(&with_other_ending(wrong.path())))
}

/// With the slash before it, and the one after it if there is one.
fn last_segment(path: &str) -> &[u8] {
    let path = path.as_bytes();
    let start = path[..path.len() - 1].iter().rposition(|&it| it == b'/');
    &path[start.unwrap_or(0)..]
}

/// The path with its final slash added or removed.
pub(super) fn with_other_ending(path: &str) -> String {
    path.strip_suffix('/')
        .map_or_else(|| format!("{path}/"), str::to_owned)
}
