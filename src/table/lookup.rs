//! From a URL to the entry that answers it.

use std::sync::Arc;

use super::route_info::{Kind, Methods, RouteInfo};
use super::verdict::Verdict;
use super::{Awaited, Table};
use crate::location::{Location, Shape, with_other_ending};
use crate::pattern::{Captures, Params};
use crate::platform::Lease;

/// What a router adds to a request: its table, and what was found in it.
pub(crate) struct Matched {
    pub(crate) table: Lease<Table>,
    pub(crate) found: Found,
}

impl Matched {
    /// The location must be canonical.
    #[inline]
    pub(crate) fn new(table: Lease<Table>, location: &Location) -> Self {
        let found = table.lookup(location);
        Self { table, found }
    }

    /// The root's miss, for this reason.
    pub(crate) fn miss(table: Lease<Table>, verdict: Verdict) -> Self {
        let found = table.root_miss(Some(Box::new(verdict)));
        Self { table, found }
    }

    /// The lazy scope that has to be waited for.
    #[inline]
    pub(crate) fn unloaded(&self) -> Option<&Arc<Awaited>> {
        match self.found.verdict.as_deref() {
            Some(Verdict::Unloaded(scope)) => Some(scope),
            _ => None,
        }
    }

    pub(crate) fn is_broken(&self) -> bool {
        matches!(self.found.verdict.as_deref(), Some(Verdict::Broken(_)))
    }

    pub(crate) fn entry(&self) -> &RouteInfo {
        self.found.entry(&self.table)
    }

    /// The entry that would answer if no route did, beside the one that was found for this location.
    #[cfg(all(feature = "axum", not(target_family = "wasm")))]
    pub(crate) fn miss_at(&self, location: &Location) -> &RouteInfo {
        let table = self.found.within.as_deref().unwrap_or(&self.table);
        let inside = table.settings.base.inside(location);
        let miss = inside.map(|(path, shape)| table.miss(path, shape, &mut Captures::default()));
        &table.entries[miss.unwrap_or(table.last_resort)]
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
    pub(super) within: Option<Arc<Table>>,
    pub(super) index: usize,
    /// How much of the path follows the base, which can be spelled in more than one way.
    inside_len: usize,
    pub(super) captures: Captures,
    pub(crate) verdict: Option<Box<Verdict>>,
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
        let respelled = location.respelled();
        !self
            .lookup(respelled.as_ref().unwrap_or(location))
            .is_miss(self)
    }

    /// Whether a client takes a link to this location, and does not leave it to the browser.
    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) fn takes_link(&self, location: &Location) -> bool {
        let found = self.lookup(&location.to_canonical());
        !found.is_miss(self) && !found.entry(self).is_service()
    }

    pub(crate) fn methods_of(&self, location: &Location) -> Methods {
        self.lookup(&location.to_canonical()).entry(self).methods
    }

    pub(crate) fn corrects_slash_of(&self, location: &Location) -> bool {
        matches!(
            self.lookup(location).verdict.as_deref(),
            Some(Verdict::Slash)
        )
    }

    /// A form does not follow a redirect, so it cannot wait for the router to correct its URL.
    pub(crate) fn with_right_slash(&self, location: Location) -> Location {
        match self.corrects_slash_of(&location) {
            true => location.with_other_ending(),
            false => location,
        }
    }

    /// Whether a canonical location is no route's. Unlike in a look-up, limits play no part.
    #[cfg(feature = "server")]
    pub(crate) fn misses(&self, location: &Location) -> bool {
        self.settings.base.inside(location).is_none_or(|(path, _)| {
            self.find(path).is_ok_and(|found| {
                let entry = found.entry(self);
                !entry.is_route() && !self.has_wrong_slash(path, entry)
            })
        })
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
            self.look_closer(path, shape, found)?;
        }
        Ok(())
    }

    /// For a miss, a lazy scope, or a path with escapes.
    #[inline(never)]
    fn look_closer(&self, path: &str, shape: Shape, found: &mut Found) -> Result<(), Box<Verdict>> {
        self.enter_lazy(path, shape, found)?;
        let entry = &found.within.as_deref().unwrap_or(self).entries[found.index];
        if !matches!(entry.kind, Kind::Route) && self.has_wrong_slash(path, entry) {
            return Err(Box::new(Verdict::Slash));
        }
        let decoded = found.captures.decode(&entry.pattern, path);
        decoded.map_err(|error| Box::new(Verdict::BadParam(error)))
    }

    #[cold]
    pub(crate) fn check_size(&self, location: &Location) -> Result<(), Box<Verdict>> {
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
    pub(super) fn fill(&self, path: &str, shape: Shape, found: &mut Found) {
        found.inside_len = path.len();
        let index = self.matcher.find(path, shape, &mut found.captures);
        found.index = index.unwrap_or_else(|| self.miss(path, shape, &mut found.captures));
    }

    #[cold]
    pub(super) fn miss(&self, path: &str, shape: Shape, captures: &mut Captures) -> usize {
        match self.miss_matcher.find(path, shape, captures) {
            Some(index) => self.first_miss + index,
            None => self.last_resort,
        }
    }

    /// Whether a path that `entry` answers does better with its final slash added or removed.
    fn has_wrong_slash(&self, path: &str, entry: &RouteInfo) -> bool {
        let is_better = |found: Found| match found.entry(self).kind {
            Kind::Route => true,
            Kind::Fallback => !entry.is_route(),
            Kind::Miss | Kind::Lazy(_) => false,
        };
        !self.settings.strict_slashes
            && path != "/"
            && self.find(&with_other_ending(path)).is_ok_and(is_better)
    }
}
