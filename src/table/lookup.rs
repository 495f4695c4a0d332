//! From a URL to the entry that answers it.

use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::Table;
use super::route_info::{Kind, RouteInfo};
use crate::error::{NavigationError, Redirect};
use crate::location::{Location, Shape, ValueError};
use crate::pattern::{Captures, Params};
use crate::platform::{Lease, dyn_shared};

/// What a router adds to a request: its table, and what was found in it.
pub(crate) struct Matched {
    pub(crate) table: Lease<Table>,
    pub(crate) found: Found,
}

impl Matched {
    #[inline]
    pub(crate) fn new(table: Lease<Table>, location: &Location) -> Self {
        let found = table.lookup(location);
        Self { table, found }
    }

    pub(crate) fn entry(&self) -> &RouteInfo {
        self.found.entry(&self.table)
    }

    #[cfg(feature = "server")]
    pub(crate) fn is_miss(&self) -> bool {
        self.found.is_miss(&self.table)
    }

    #[inline]
    pub(crate) fn params<'a>(&'a self, location: &'a Location) -> Params<'a> {
        let path = location.path();
        // The root can be written with no slash after the base.
        let inside = match self.found.inside_len {
            0 | 1 => "/",
            len => &path[path.len().saturating_sub(len)..],
        };
        Params::new(&self.entry().pattern, inside, &self.found.captures)
    }
}

/// The entry that answers a URL. There always is one: a miss, if nothing else.
pub(crate) struct Found {
    /// The lazily built table that holds the entry, if the root table does not.
    within: Option<Arc<Table>>,
    index: usize,
    /// How much of the path follows the base, which can be spelled in more than one way.
    inside_len: usize,
    captures: Captures,
    /// Why the entry is a miss, if there is more to say than "not found".
    pub(crate) verdict: Option<Box<Verdict>>,
}

pub(crate) enum Verdict {
    Slash(Location),
    TooLong(usize),
    TooManyPairs(usize),
    BadParam(ValueError),
    /// A lazy scope cannot be built. This makes the error, which only apps with one need code for.
    Broken(Box<dyn_shared!(Fn() -> BoxError)>),
}

impl Verdict {
    pub(crate) fn to_error(&self) -> BoxError {
        let (status, message) = match self {
            Self::Slash(location) => return Redirect::to(location).permanent().into(),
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

impl Found {
    pub(super) fn entry<'a>(&'a self, root: &'a Table) -> &'a RouteInfo {
        &self.within.as_deref().unwrap_or(root).entries[self.index]
    }

    /// Whether the app has nothing to say about the URL but "not found".
    fn is_miss(&self, root: &Table) -> bool {
        !self.entry(root).is_route() && self.verdict.is_none()
    }
}

impl Table {
    fn lookup(&self, location: &Location) -> Found {
        // Filled in place: handing it up through each `Result` takes a fifth of the time.
        let mut found = self.root_miss(None);
        if let Err(verdict) = self.try_lookup(location, &mut found) {
            found = self.root_miss(verdict);
        }
        found
    }

    pub(crate) fn matches(&self, location: &Location) -> bool {
        !self.lookup(location).is_miss(self)
    }

    fn root_miss(&self, verdict: Option<Box<Verdict>>) -> Found {
        Found {
            within: None,
            index: self.entries.len() - 1,
            inside_len: 0,
            captures: Captures::default(),
            verdict,
        }
    }

    /// An error means that the root's miss answers.
    #[inline]
    fn try_lookup(
        &self,
        location: &Location,
        found: &mut Found,
    ) -> Result<(), Option<Box<Verdict>>> {
        let settings = &*self.settings;
        if location.as_str().len() > settings.max_url_length.min(settings.max_query_pairs) {
            self.check_size(location)?;
        }
        let (path, shape) = settings.base.inside(location).ok_or(None)?;
        self.fill(path, shape, found);
        if !matches!(self.entries[found.index].kind, Kind::Route) || !shape.is_plain {
            self.look_closer(location, path, shape, found)?;
        }
        Ok(())
    }

    /// For a miss, a lazy scope, or a path with escapes.
    #[inline(never)]
    fn look_closer(
        &self,
        location: &Location,
        path: &str,
        shape: Shape,
        found: &mut Found,
    ) -> Result<(), Box<Verdict>> {
        self.enter_lazy(path, shape, found)?;
        let entry = &found.within.as_deref().unwrap_or(self).entries[found.index];
        if !matches!(entry.kind, Kind::Route) {
            self.check_slash(location, path, entry)?;
        }
        let decoded = found.captures.decode(&entry.pattern, path);
        decoded.map_err(|error| Box::new(Verdict::BadParam(error)))
    }

    #[cold]
    fn check_size(&self, location: &Location) -> Result<(), Box<Verdict>> {
        let (max_length, max_pairs) = (self.settings.max_url_length, self.settings.max_query_pairs);
        if location.as_str().len() > max_length {
            return Err(Box::new(Verdict::TooLong(max_length)));
        }
        let query = location.query().unwrap_or_default().as_bytes();
        let pairs = query.split(|&byte| byte == b'&');
        if pairs.filter(|pair| !pair.is_empty()).count() > max_pairs {
            return Err(Box::new(Verdict::TooManyPairs(max_pairs)));
        }
        Ok(())
    }

    pub(super) fn find(&self, path: &str) -> Result<Found, Box<Verdict>> {
        let (mut found, shape) = (self.root_miss(None), Shape::of(path));
        self.fill(path, shape, &mut found);
        self.enter_lazy(path, shape, &mut found).map(|()| found)
    }

    #[inline]
    fn fill(&self, path: &str, shape: Shape, found: &mut Found) {
        found.inside_len = path.len();
        let index = self.matcher.find(path, shape, &mut found.captures);
        found.index = index.unwrap_or_else(|| self.miss(path, shape, &mut found.captures));
    }

    /// Goes on into the table of a lazy scope, for as long as what was found is one.
    fn enter_lazy(&self, path: &str, shape: Shape, found: &mut Found) -> Result<(), Box<Verdict>> {
        while let Some(lazy) = found.entry(self).lazy() {
            let inner = lazy.force()?.clone();
            found.captures = Captures::default();
            inner.fill(path, shape, found);
            found.within = Some(inner);
        }
        Ok(())
    }

    #[cold]
    fn miss(&self, path: &str, shape: Shape, captures: &mut Captures) -> usize {
        match self.miss_matcher.find(path, shape, captures) {
            Some(index) => self.first_miss + index,
            None => self.entries.len() - 1,
        }
    }

    /// Redirects if the path does better with its final slash added or removed.
    fn check_slash(
        &self,
        location: &Location,
        path: &str,
        entry: &RouteInfo,
    ) -> Result<(), Box<Verdict>> {
        if self.settings.strict_slashes || path == "/" {
            return Ok(());
        }
        let other = path
            .strip_suffix('/')
            .map_or_else(|| format!("{path}/"), str::to_owned);
        let better = self
            .find(&other)
            .is_ok_and(|found| match found.entry(self).kind {
                Kind::Route => true,
                Kind::Fallback => !entry.is_route(),
                Kind::Miss | Kind::Lazy(_) => false,
            });
        if better {
            let whole = format!("{}{other}", self.settings.base.as_str());
            return Err(Box::new(Verdict::Slash(location.with_path(&whole))));
        }
        Ok(())
    }
}
