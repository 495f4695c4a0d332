//! Redirects and cancels. They travel as errors, so that `?` stops the pipeline, but they are
//! outcomes: no error handler, listener or log sees them.

use std::error::Error;
use std::fmt;

use http::{HeaderMap, StatusCode};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

use super::navigation::NavigationError;
use super::target::Target;
use crate::location::{Location, UrlError, without_stray_whitespace};

/// Ends a navigation by sending the visitor elsewhere. Any step can return one as its error.
///
/// ```
/// use tower_nav::{BoxError, NavigationRequest, Redirect};
///
/// async fn members_only(nav: NavigationRequest) -> Result<(), BoxError> {
///     let login = nav.href("/login")?.with_query_pair("next", nav.address().as_str());
///     Err(Redirect::to(login).into())
/// }
/// ```
#[derive(Clone)]
pub struct Redirect(Box<Inner>);

#[derive(Clone)]
struct Inner {
    target: Target,
    reach: Reach,
    permanent: bool,
    push: bool,
    confirms: bool,
    headers: HeaderMap,
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    App,
    External,
    /// An external one that is going to be refused.
    Script,
}

impl Redirect {
    /// A redirect within the app.
    ///
    /// It is safe to pass a visitor's text: a target that leads off the site fails with a 400.
    pub fn to(target: impl Into<Target>) -> Self {
        Self(Box::new(Inner {
            target: target.into(),
            reach: Reach::App,
            permanent: false,
            push: false,
            confirms: false,
            headers: HeaderMap::new(),
        }))
    }

    /// A redirect that leaves the app, to any URL but one that runs a script.
    ///
    /// A browser loads it as a new document, even if it is on the same site.
    pub fn external(url: impl Into<String>) -> Self {
        let url = as_read(&url.into());
        let scheme = url.split_once(':').map_or(&*url, |(scheme, _)| scheme);
        let is_scheme = |name: &&str| scheme.eq_ignore_ascii_case(name);
        let runs = ["javascript", "vbscript", "data"].iter().any(is_scheme);
        let mut redirect = Self::to(url);
        redirect.0.reach = if runs { Reach::Script } else { Reach::External };
        redirect
    }

    /// Makes it a 308 in place of a 303.
    #[must_use]
    pub fn permanent(mut self) -> Self {
        self.0.permanent = true;
        self
    }

    /// In a client, adds a history entry even where the navigation would have reused one.
    #[must_use]
    pub fn push(mut self) -> Self {
        self.0.push = true;
        self
    }

    /// Where it leads. In an [`Outcome`](crate::Outcome) this is resolved, with the base path.
    pub fn url(&self) -> &str {
        self.0.target.as_str()
    }

    /// Whether it leaves the app.
    pub fn is_external(&self) -> bool {
        self.0.reach != Reach::App
    }

    /// 303, or 308 if it is permanent.
    pub fn status(&self) -> StatusCode {
        if self.0.permanent {
            StatusCode::PERMANENT_REDIRECT
        } else {
            StatusCode::SEE_OTHER
        }
    }

    /// In an outcome or a [completion](crate::navigator::Completion), whether a form's action has
    /// succeeded. It has not if a guard sent the visitor to the login page, say.
    pub fn confirms_action(&self) -> bool {
        self.0.confirms
    }

    pub(crate) fn confirming(mut self, confirms: bool) -> Self {
        self.0.confirms = confirms;
        self
    }

    /// In an [`Outcome`](crate::Outcome), the headers that steps set before the redirect.
    pub fn headers(&self) -> &HeaderMap {
        &self.0.headers
    }

    pub(crate) fn headers_mut(&mut self) -> &mut HeaderMap {
        &mut self.0.headers
    }

    /// A 303, after which a browser does not send its form again.
    pub(crate) fn see_other(mut self) -> Self {
        self.0.permanent = false;
        self
    }

    /// Where it leads, to [resolve](crate::NavigationRequest::href) unless it is external.
    pub fn target(&self) -> &Target {
        &self.0.target
    }

    pub(crate) fn pushes(&self) -> bool {
        self.0.push
    }

    /// Whether its target needs no [`resolve`](Self::resolve).
    pub(crate) fn is_resolved(&self) -> bool {
        self.0.reach == Reach::External || self.0.target.whole().is_some()
    }

    /// Whether [`resolve`](Self::resolve) is going to fail.
    pub(crate) fn is_refused(&self) -> bool {
        match self.0.reach {
            Reach::App => self.0.target.is_refused(),
            Reach::External => false,
            Reach::Script => true,
        }
    }

    /// Checks the target, and gives a copy in which `href` has made that whole. The copy has no headers.
    pub(crate) fn resolve(
        &self,
        href: impl FnOnce(&Target) -> Result<Location, UrlError>,
    ) -> Result<Self, NavigationError> {
        let with_target = |target| {
            let headers = HeaderMap::new();
            Ok(Self(Box::new(Inner {
                target,
                headers,
                ..*self.0
            })))
        };
        let (message, advice) = match self.0.reach {
            Reach::External => return with_target(self.0.target.clone()),
            Reach::Script => ("This redirect is not allowed.", "would run a script"),
            Reach::App => match href(&self.0.target) {
                Ok(location) => return with_target(location.into()),
                Err(UrlError::TypedPath { pattern, reason }) => {
                    return Err(NavigationError::internal(UrlError::no_link(
                        pattern, reason,
                    )));
                }
                Err(_) => (
                    "This redirect leads off the site.",
                    "needs `Redirect::external`",
                ),
            },
        };
        Err(NavigationError::new(StatusCode::BAD_REQUEST)
            .with_message(message)
            .with_source(format!("`{}` {advice}", self.url())))
    }
}

/// The URL as a browser would read it, in ASCII.
fn as_read(url: &str) -> String {
    const UNSAFE: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>');
    utf8_percent_encode(&without_stray_whitespace(url), UNSAFE).collect()
}

/// Leaves out the headers, which can hold a session's cookie.
impl fmt::Debug for Redirect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Redirect({} {})", self.status().as_u16(), self.url())
    }
}

impl fmt::Display for Redirect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "redirect to {}", self.url())
    }
}

impl Error for Redirect {}

/// Ends a navigation and leaves the visitor where they are. Any step can return it as its error.
///
/// A server answers 204, on which a browser keeps its page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cancel;

impl fmt::Display for Cancel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the navigation was cancelled")
    }
}

impl Error for Cancel {}
