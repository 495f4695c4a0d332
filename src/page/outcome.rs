use http::HeaderMap;
use tower::BoxError;

use super::Page;
use crate::error::{self, Cancel, Ending, NavigationError, Redirect};
use crate::request::NavigationRequest;

/// What a router gives: an outcome, or the error that nothing took.
pub(crate) type Routed<V> = Result<Outcome<V>, NavigationError>;

/// What a [`Router`](crate::Router) answers with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome<V> {
    /// A page inside its layouts. It may be an error page: see its status.
    Page(Page<V>),
    /// A step redirected.
    Redirect(Redirect),
    /// A step cancelled.
    Cancelled,
}

impl<V> Outcome<V> {
    /// The page, if it is one.
    pub fn into_page(self) -> Option<Page<V>> {
        match self {
            Self::Page(page) => Some(page),
            Self::Redirect(_) | Self::Cancelled => None,
        }
    }

    /// Its kind and status.
    pub fn ending(&self) -> Ending {
        match self {
            #[cfg(feature = "server")]
            Self::Page(page) if page.is_foreign() => {
                Ending::of_response(page.status(), page.headers())
            }
            Self::Page(page) => Ending::Page(page.status()),
            Self::Redirect(redirect) => Ending::Redirected(redirect.status()),
            Self::Cancelled => Ending::Cancelled,
        }
    }

    pub(crate) fn headers_mut(&mut self) -> Option<&mut HeaderMap> {
        match self {
            Self::Page(page) => Some(&mut page.extras_mut().headers),
            Self::Redirect(redirect) => Some(redirect.headers_mut()),
            Self::Cancelled => None,
        }
    }

    pub(crate) fn ending_of(routed: &Routed<V>) -> Ending {
        match routed {
            Ok(outcome) => outcome.ending(),
            Err(error) => Ending::Failed(error.status()),
        }
    }

    /// The outcome that a step's error stands for if it is a redirect or a cancel, or else the failure.
    pub(crate) fn from_error(nav: &NavigationRequest, error: BoxError) -> Routed<V> {
        if let Some(redirect) = error::find::<Redirect>(&*error) {
            let mut redirect = redirect.resolve(|target| nav.resolve(target))?;
            *redirect.headers_mut() = nav.response_headers();
            Ok(Self::Redirect(redirect))
        } else if error::find::<Cancel>(&*error).is_some() {
            Ok(Self::Cancelled)
        } else {
            Err(nav.classify(error))
        }
    }
}
