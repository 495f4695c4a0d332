//! URLs within one site, read as the URL Standard reads them.

mod base;
mod canonical;
#[cfg(feature = "serde")]
pub(crate) mod de;
mod error;
pub(crate) mod escape;
pub(crate) mod name;
mod query;
mod resolve;
mod shape;
mod spellings;
mod visible;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use http::Uri;
use http::uri::PathAndQuery;

pub(crate) use self::base::Base;
pub(crate) use self::error::UrlPart;
pub use self::error::{UrlError, ValueError};
#[cfg(feature = "server")]
pub(crate) use self::escape::leading_escape;
pub(crate) use self::resolve::{
    has_dot_segment, is_plain_path, without_default_port, without_stray_whitespace,
};
pub(crate) use self::shape::Shape;

/// Written before a path that starts with `//`, which would otherwise read as a host.
const HOST_GUARD: &str = "/.";

/// A path, query and fragment on this site.
///
/// A location is always normal: it is what a browser would make of the same text on an `https`
/// page. Dot segments are resolved, backslashes are slashes, and spaces and non-ASCII text are
/// escaped. It cannot lead to another site, so parsing is the check that a `next=` value needs
/// before a redirect.
///
/// ```
/// use tower_nav::{Location, UrlError};
///
/// let here = Location::parse("/books/./7?tab=a b")?;
/// assert_eq!(here.as_str(), "/books/7?tab=a%20b");
/// assert_eq!(here.join("../account#top")?.as_str(), "/account#top");
/// assert_eq!(here.join("/\\other.example"), Err(UrlError::External));
/// # Ok::<(), UrlError>(())
/// ```
#[derive(Clone)]
pub struct Location {
    text: Text,
    shape: Shape,
}

#[derive(Clone)]
enum Text {
    /// A request target that was already normal, shared with its request.
    Target(PathAndQuery),
    Owned(Arc<Owned>),
}

struct Owned {
    text: String,
    /// The length of the host guard, if there is one.
    path_start: usize,
    path_end: usize,
    query_end: usize,
}

impl Location {
    /// Resolves `reference` against `/`.
    ///
    /// # Errors
    ///
    /// [`UrlError::External`] if it has a scheme or a host.
    pub fn parse(reference: &str) -> Result<Self, UrlError> {
        Self::default().join(reference)
    }

    /// Resolves `reference` as a link on the page at this location.
    ///
    /// # Errors
    ///
    /// [`UrlError::External`] if it has a scheme or a host.
    pub fn join(&self, reference: &str) -> Result<Self, UrlError> {
        resolve::reference(self, reference)
    }

    /// Reads the target of an HTTP request, ignoring any scheme and host.
    ///
    /// In a request, unlike in a link, `//a` is a path. A target that is already normal is shared,
    /// not copied.
    #[inline(always)]
    pub fn from_uri(uri: &Uri) -> Self {
        let Some(target) = uri.path_and_query() else {
            return Self::default();
        };
        // Cloned before the scan: moving the clone at once would stall the processor.
        let shared = target.clone();
        let (path, query) = (target.path(), target.query());
        let shape = Shape::of(path);
        if !target.as_str().starts_with('/') || !resolve::is_normal(path, shape, query) {
            return resolve::target(path, query);
        }
        Self {
            shape,
            text: Text::Target(shared),
        }
    }

    /// Joins parts that are already normal.
    pub(crate) fn from_parts(path: &str, query: Option<&str>, fragment: Option<&str>) -> Self {
        let guard = if path.starts_with("//") {
            HOST_GUARD
        } else {
            ""
        };
        let mut text = String::with_capacity(guard.len() + path.len());
        text.extend([guard, path]);
        let path_end = text.len();
        if let Some(query) = query {
            text.push('?');
            text.push_str(query);
        }
        let query_end = text.len();
        if let Some(fragment) = fragment {
            text.push('#');
            text.push_str(fragment);
        }
        Self {
            text: Text::Owned(Arc::new(Owned {
                text,
                path_start: guard.len(),
                path_end,
                query_end,
            })),
            shape: Shape::of(path),
        }
    }

    /// The whole location, in ASCII, for an `href` or a `Location` header.
    ///
    /// A path that starts with `//` is written `/.//`, so that it is not taken for a host.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.text {
            Text::Target(target) => target.as_str(),
            Text::Owned(owned) => &owned.text,
        }
    }

    /// The path, still escaped. It always starts with `/`.
    #[inline]
    pub fn path(&self) -> &str {
        match &self.text {
            Text::Target(target) => target.path(),
            Text::Owned(owned) => owned
                .text
                .get(owned.path_start..owned.path_end)
                .unwrap_or("/"),
        }
    }

    /// Whether this is a request's target as it was sent, with no escape or dot segment in its path.
    #[cfg(feature = "server")]
    pub(crate) fn is_plain_target(&self) -> bool {
        self.shape.is_plain && matches!(self.text, Text::Target(_))
    }

    pub(crate) fn shape(&self) -> Shape {
        self.shape
    }

    /// The query, still escaped, without its `?`.
    pub fn query(&self) -> Option<&str> {
        match &self.text {
            Text::Target(target) => target.query(),
            Text::Owned(owned) => owned.text.get(owned.path_end + 1..owned.query_end),
        }
    }

    /// The fragment, still escaped, without its `#`.
    pub fn fragment(&self) -> Option<&str> {
        match &self.text {
            Text::Target(_) => None,
            Text::Owned(owned) => owned.text.get(owned.query_end + 1..),
        }
    }

    /// This location with no fragment.
    #[must_use]
    pub fn without_fragment(&self) -> Self {
        match self.fragment() {
            Some(_) => Self::from_parts(self.path(), self.query(), None),
            None => self.clone(),
        }
    }

    /// This query and fragment on another path, which is read as a path whatever it holds.
    ///
    /// ```
    /// # use tower_nav::Location;
    /// let old = Location::parse("/about.html?page=2")?;
    /// assert_eq!(old.with_path("/about").as_str(), "/about?page=2");
    /// # Ok::<(), tower_nav::UrlError>(())
    /// ```
    #[must_use]
    pub fn with_path(&self, path: &str) -> Self {
        self.with_normal_path(resolve::target(path, None).path())
    }

    pub(crate) fn with_normal_path(&self, normal_path: &str) -> Self {
        Self::from_parts(normal_path, self.query(), self.fragment())
    }

    /// This location with its final slash added or removed. It must not be the root.
    pub(crate) fn with_other_ending(&self) -> Self {
        self.with_normal_path(&with_other_ending(self.path()))
    }

    /// Whether the two are equal but for their fragments.
    pub(crate) fn same_document(&self, other: &Self) -> bool {
        self.path() == other.path() && self.query() == other.query()
    }
}

/// The path with its final slash added or removed.
pub(crate) fn with_other_ending(path: &str) -> String {
    path.strip_suffix('/')
        .map_or_else(|| format!("{path}/"), str::to_owned)
}

/// The root, `/`.
impl Default for Location {
    fn default() -> Self {
        Self::from_parts("/", None, None)
    }
}

impl FromStr for Location {
    type Err = UrlError;

    fn from_str(reference: &str) -> Result<Self, UrlError> {
        Self::parse(reference)
    }
}

impl AsRef<str> for Location {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Location {}

impl Hash for Location {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Location").field(&self.as_str()).finish()
    }
}
