//! One navigation, as its steps see it.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use http::request::Parts;

use crate::platform::used::{List, Maybe, Slots};
use crate::platform::{AnyBox, Lease, Lock};
use crate::table::{Found, Table};
use crate::{Location, RouteInfo, UrlError};

mod background;
mod cursor;
mod data;
mod detach;
#[cfg(feature = "serde")]
pub(crate) mod hand_off;
mod journal;
mod origin;
mod preload;
mod response;
mod stay;
mod url;

pub(crate) use cursor::{Cursor, Packed, Role};
pub(crate) use journal::{Journal, Note};
#[cfg(feature = "server")]
pub(crate) use origin::Admit;
pub use origin::Cause;
pub(crate) use origin::{ActiveViews, Mark, Origin, Region, Visit};
pub(crate) use preload::{ErasedFetch, Fetcher, Preload};
pub use stay::Stay;
pub(crate) use stay::{Held, State};

/// A handle on one navigation: where it leads, why it happened, and the data its steps share.
///
/// Clones are cheap, and all refer to the same navigation.
///
/// ```
/// # fn main() -> Result<(), tower_nav::BoxError> {
/// use tower_nav::NavigationRequest;
///
/// let nav = NavigationRequest::matching("/books/:id", "/books/7?page=2")?;
/// assert_eq!(nav.param::<u32>("id")?, 7);
/// assert_eq!(nav.query::<u32>("page")?, Some(2));
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct NavigationRequest {
    shared: Arc<Shared>,
    cursor: Packed,
}

struct Shared {
    location: Location,
    origin: Origin,
    matched: Match,
    /// The [`Packed`] cursor of the operation that began last.
    reached: AtomicU64,
    /// How the navigation ended, packed by `set_ending`; zero until it has.
    ending: AtomicU32,
    /// Made on first write, so that a navigation which shares nothing pays nothing.
    journal: OnceLock<Box<Lock<Journal>>>,
}

enum Match {
    FromTheStart(Matched),
    Later(OnceLock<Matched>),
}

/// What a router adds to a request.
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

    #[inline]
    pub(crate) fn entry(&self) -> &RouteInfo {
        self.found.entry(&self.table)
    }
}

impl NavigationRequest {
    /// A request for this location, with no HTTP request or client behind it.
    pub fn new(location: Location) -> Self {
        Self::with_origin(location, Origin::default())
    }

    /// Like [`new`](Self::new), from text.
    ///
    /// # Errors
    ///
    /// If the URL leads off the site.
    pub fn parse(url: &str) -> Result<Self, UrlError> {
        Location::parse(url).map(Self::new)
    }

    pub(crate) fn with_origin(location: Location, origin: Origin) -> Self {
        Self::with_match(location, origin, None)
    }

    /// Making a request matched is quicker than matching it afterwards, which takes a lock.
    #[inline]
    pub(crate) fn with_match(location: Location, origin: Origin, matched: Option<Matched>) -> Self {
        let matched = match matched {
            Some(matched) => Match::FromTheStart(matched),
            None => Match::Later(OnceLock::new()),
        };
        let shared = Arc::new(Shared {
            location,
            origin,
            matched,
            reached: AtomicU64::new(0),
            ending: AtomicU32::new(0),
            journal: OnceLock::new(),
        });
        Self {
            shared,
            cursor: Packed::default(),
        }
    }

    /// A request for another location, with this one's origin and typed data.
    ///
    /// This is how a layer [around the whole router](crate::Router::wrap) rewrites a URL. The
    /// visitor's address does not change.
    #[must_use]
    pub fn rewrite(&self, location: Location) -> Self {
        let rewritten = Self::with_origin(location, self.shared.origin.clone());
        // A request that no router has had will never finish, so its hooks must move.
        let with_hooks = self.matched().is_none();
        self.read(|journal| journal.hand_down(&mut rewritten.journal().lock(), with_hooks));
        // A step's own request goes on, whatever the step does with the copy.
        if self.cursor().next == 0 {
            let earlier = self.journal().lock().heir.replace(rewritten.clone());
            drop(earlier);
        }
        rewritten
    }

    /// The requests that took this one's place, in order.
    #[inline]
    pub(crate) fn heirs(&self) -> impl Iterator<Item = Self> {
        let heir = |nav: &Self| nav.read(|journal| journal.heir.clone());
        std::iter::successors(heir(self), heir)
    }

    /// The whole URL: base path, path, query and fragment.
    #[inline]
    pub fn location(&self) -> &Location {
        &self.shared.location
    }

    /// Why the navigation happened.
    pub fn cause(&self) -> Cause {
        self.visit().map_or(Cause::Request, |visit| visit.cause)
    }

    /// Where the visitor came from: a client's current page, or the `Referer` header.
    pub fn referrer(&self) -> Option<&str> {
        match self.visit() {
            Some(_) if self.origin().is_anonymous => None,
            Some(visit) => visit.referrer.as_ref().map(Location::as_str),
            None => self
                .http()?
                .headers
                .get(http::header::REFERER)?
                .to_str()
                .ok(),
        }
    }

    /// On a server, the HTTP request's method, URI, headers and extensions.
    #[inline]
    pub fn http(&self) -> Option<&Parts> {
        self.shared.origin.http.get()
    }

    /// The route that matched. There is none for a miss, or before the router has the request.
    pub fn route(&self) -> Option<&RouteInfo> {
        self.matched()
            .map(Matched::entry)
            .filter(|entry| entry.is_route())
    }

    #[inline]
    pub(crate) fn origin(&self) -> &Origin {
        &self.shared.origin
    }

    #[inline]
    pub(crate) fn visit(&self) -> Option<&Visit> {
        self.shared.origin.visit.as_deref()
    }

    #[inline]
    pub(crate) fn matched(&self) -> Option<&Matched> {
        match &self.shared.matched {
            Match::FromTheStart(matched) => Some(matched),
            Match::Later(matched) => matched.get(),
        }
    }

    /// Matches the request. One that a router has had before becomes a new navigation.
    pub(crate) fn match_in(self, table: Lease<Table>) -> Self {
        let table = match &self.shared.matched {
            Match::FromTheStart(_) => table,
            Match::Later(cell) => match cell.set(Matched::new(table, self.location())) {
                Ok(()) => return self,
                Err(matched) => matched.table,
            },
        };
        self.rewrite(self.location().clone()).match_in(table)
    }

    /// The step that this handle was given to.
    #[inline]
    pub(crate) fn cursor(&self) -> Cursor {
        self.cursor.into()
    }

    /// The handle for another step of this navigation.
    #[inline]
    pub(crate) fn at(&self, cursor: impl Into<Packed>) -> Self {
        Self {
            shared: self.shared.clone(),
            cursor: cursor.into(),
        }
    }

    /// Notes that the pipeline has come to `cursor`, and gives the handle for the step there.
    #[inline]
    pub(crate) fn advance(&self, cursor: Packed) -> Self {
        self.shared.reached.store(cursor.0, Ordering::Relaxed);
        self.at(cursor)
    }

    /// If a layer is calling what is inside it again, forgets what the last attempt wrote.
    #[inline]
    pub(crate) fn rewind(&self) {
        if self.reached().next > self.cursor().next {
            drop(self.read(|journal| journal.rewind(self.cursor().next)));
        }
    }

    #[inline]
    fn reached(&self) -> Cursor {
        Packed(self.shared.reached.load(Ordering::Relaxed)).into()
    }

    /// How many levels, from the root, have let the navigation in. One that fetches has.
    pub(crate) fn passed(&self) -> u16 {
        let Cursor { level, role, .. } = self.reached();
        level + u16::from(role == Role::Fetch)
    }

    /// Notes that this handle's level has let the navigation in.
    pub(crate) fn pass(&self) {
        let cursor = Packed::from(Cursor {
            role: Role::Fetch,
            ..self.cursor()
        });
        self.shared.reached.store(cursor.0, Ordering::Relaxed);
    }

    pub(crate) fn journal(&self) -> &Lock<Journal> {
        self.shared.journal.get_or_init(Box::default)
    }

    #[inline]
    pub(crate) fn has_journal(&self) -> bool {
        self.shared.journal.get().is_some()
    }

    /// Looks into the journal, if there is one. `look` must not run a user's code.
    #[inline]
    pub(crate) fn read<T: Default>(&self, look: impl FnOnce(&mut Journal) -> T) -> T {
        self.shared
            .journal
            .get()
            .map(|journal| look(&mut journal.lock()))
            .unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn take_slots(&self) -> List<Slots, (Cursor, AnyBox)> {
        List::derive(|| self.read(|journal| journal.slots.edit(std::mem::take)))
    }

    pub(crate) fn write(&self, note: Note) {
        self.journal().lock().notes.push((self.cursor(), note));
    }
}

impl FromStr for NavigationRequest {
    type Err = UrlError;

    fn from_str(url: &str) -> Result<Self, UrlError> {
        Self::parse(url)
    }
}

/// A request as a server would make it. The body plays no part in a navigation.
impl From<Parts> for NavigationRequest {
    fn from(parts: Parts) -> Self {
        let location = Location::from_uri(&parts.uri);
        Self::with_origin(
            location,
            Origin {
                http: Maybe::new(Some(parts)),
                ..Origin::default()
            },
        )
    }
}

impl fmt::Debug for NavigationRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NavigationRequest")
            .field("location", self.location())
            .field("cause", &self.cause())
            .field("route", &self.route())
            .finish_non_exhaustive()
    }
}
