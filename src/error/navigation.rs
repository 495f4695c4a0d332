use std::borrow::Cow;
use std::error::Error;
use std::fmt;

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use tower::BoxError;

use super::invalid::Invalid;
use crate::location::ValueError;
use crate::platform::log_failure;

/// An error with an HTTP status.
///
/// Steps fail with [`BoxError`], so `?` works on anything, and such a failure is a 500. Return a
/// `NavigationError` to choose the status, and with it the error view. It is found again however
/// many layers wrap it.
///
/// The [message](Self::with_message) is for visitors. The [source](Self::with_source) is for
/// handlers and logs: error views never get it.
///
/// ```
/// use tower_nav::{BoxError, NavigationError, StatusCode};
///
/// let error: BoxError = NavigationError::new(StatusCode::BAD_GATEWAY)
///     .with_message("The catalogue is not answering.")
///     .with_source("connection reset")
///     .into();
///
/// let error = NavigationError::from(error);
/// assert_eq!(error.status(), 502);
/// assert_eq!(error.message(), "The catalogue is not answering.");
/// ```
pub struct NavigationError(Box<Inner>);

struct Inner {
    status: StatusCode,
    message: Option<Cow<'static, str>>,
    source: Option<BoxError>,
    headers: HeaderMap,
    reported: bool,
}

impl NavigationError {
    /// An error with this status. One that is neither 4xx nor 5xx becomes 500.
    pub fn new(status: StatusCode) -> Self {
        let is_error = status.is_client_error() || status.is_server_error();
        Self(Box::new(Inner {
            status: if is_error {
                status
            } else {
                StatusCode::INTERNAL_SERVER_ERROR
            },
            message: None,
            source: None,
            headers: HeaderMap::new(),
            reported: false,
        }))
    }

    /// A 404.
    pub fn not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND)
    }

    /// A 500, with a reason for the logs.
    pub(crate) fn internal(why: impl Into<String>) -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR).with_source(why.into())
    }

    /// A 500 for a typed value that nobody has given.
    pub(crate) fn missing(type_name: &str, advice: &str) -> Self {
        Self::internal(format!("there is no `{type_name}` here; {advice}"))
    }

    /// Sets the text that visitors may see.
    #[must_use]
    pub fn with_message(mut self, message: impl Into<Cow<'static, str>>) -> Self {
        self.0.message = Some(message.into());
        self
    }

    /// Sets the cause, which visitors never see.
    #[must_use]
    pub fn with_source(mut self, source: impl Into<BoxError>) -> Self {
        self.0.source = Some(source.into());
        self
    }

    /// Adds a header, such as `Retry-After`, to the response that shows this error.
    #[must_use]
    pub fn with_header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        crate::headers::append(&mut self.0.headers, name, value);
        self
    }

    /// The headers that go with it.
    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }

    /// The status of the response.
    pub fn status(&self) -> StatusCode {
        self.0.status
    }

    /// The text that visitors may see: the message, or else the name of the status.
    pub fn message(&self) -> &str {
        let reason = self.0.status.canonical_reason();
        self.0.message.as_deref().or(reason).unwrap_or("Error")
    }

    /// Finds an error of type `T` among the causes.
    pub fn find<T: Error + 'static>(&self) -> Option<&T> {
        super::find(self)
    }

    /// A copy with only what visitors may see.
    pub(crate) fn public(&self) -> Self {
        let mut copy = Self::new(self.0.status);
        copy.0.message.clone_from(&self.0.message);
        copy.0.headers.clone_from(&self.0.headers);
        copy
    }

    /// A value from the URL or a form can be a secret, so messages that may quote one are left out.
    pub(crate) fn log(&self, path: &str) {
        match (self.find::<ValueError>(), &self.0.source) {
            (Some(invalid), _) => log_failure(self.status(), path, &invalid.summary()),
            (_, Some(source)) if source.is::<Invalid>() => log_failure(self.status(), path, source),
            #[cfg(feature = "server")]
            (_, Some(source)) if source.is::<super::CrossSite>() => {
                crate::platform::log_warning(&format!(
                    "a request for {path} is from another site: {source}; to allow it, see `trust_origin`"
                ));
            }
            _ => log_failure(self.status(), path, self),
        }
    }

    pub(crate) fn is_reported(&self) -> bool {
        self.0.reported
    }

    /// True the first time only, so that an error which handlers pass on is reported once.
    pub(crate) fn mark_reported(&mut self) -> bool {
        !std::mem::replace(&mut self.0.reported, true)
    }

    pub(crate) fn mark_unreported(&mut self) {
        self.0.reported = false;
    }
}

impl From<StatusCode> for NavigationError {
    fn from(status: StatusCode) -> Self {
        Self::new(status)
    }
}

/// A 400 that names the value.
impl From<ValueError> for NavigationError {
    fn from(error: ValueError) -> Self {
        Self::new(StatusCode::BAD_REQUEST)
            .with_message(error.to_string())
            .with_source(error)
    }
}

/// Takes the status, message and headers of the outermost `NavigationError` in the chain, or else is a 500.
impl From<BoxError> for NavigationError {
    fn from(error: BoxError) -> Self {
        match error.downcast::<Self>() {
            Ok(error) => *error,
            Err(error) => match super::find::<Self>(&*error) {
                Some(inner) => {
                    let mut outer = inner.public();
                    outer.0.reported = inner.0.reported;
                    outer.with_source(error)
                }
                None => Self::new(StatusCode::INTERNAL_SERVER_ERROR).with_source(error),
            },
        }
    }
}

impl fmt::Display for NavigationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0.status.as_u16(), self.message())?;
        match &self.0.source {
            Some(source) => write!(f, ": {source}"),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for NavigationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "NavigationError({self})")
    }
}

impl Error for NavigationError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}
