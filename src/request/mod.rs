//! One navigation, as its steps see it.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use http::request::Parts;

use crate::location::{Location, UrlError};
use crate::platform::Lease;
use crate::table::{Matched, RouteInfo, Table};

mod background;
mod copies;
mod data;
mod finish;
#[cfg(feature = "serde")]
mod hand_off;
mod journal;
mod mode;
mod preload;
mod progress;
mod response;
mod source;
mod stay;
mod step_id;
mod url;

pub(crate) use finish::Finish;
pub(crate) use journal::{Journal, Note};
#[cfg(feature = "server")]
pub(crate) use mode::Admit;
#[cfg(feature = "serde")]
pub(crate) use mode::HandOffMode;
pub(crate) use mode::{FetchMode, Mode};
pub(crate) use preload::{FetchKey, Preload, Preloaded};
pub(crate) use progress::Progress;
pub use source::Cause;
pub(crate) use source::{ClientContext, LiveScope, Source};
pub(crate) use stay::ScopeState;
pub use stay::Stay;
pub(crate) use step_id::{StepId, StepKind};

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
    step: StepId,
}

struct Shared {
    location: Location,
    source: Source,
    mode: Mode,
    matched: MatchCell,
    progress: Progress,
    journal: Journal,
}

/// Making a request matched is quicker than matching it afterwards, which takes a lock.
enum MatchCell {
    FromTheStart(Matched),
    Later(OnceLock<Matched>),
}

impl NavigationRequest {
    /// A request for this location, with no HTTP request or client behind it.
    pub fn new(location: Location) -> Self {
        Self::from_source(location, Source::default(), Mode::default(), None)
    }

    /// Like [`new`](Self::new), from text.
    ///
    /// # Errors
    ///
    /// If the URL leads off the site.
    pub fn parse(url: &str) -> Result<Self, UrlError> {
        Location::parse(url).map(Self::new)
    }

    /// The whole URL: base path, path, query and fragment.
    pub fn location(&self) -> &Location {
        &self.shared.location
    }

    /// Why the navigation happened.
    pub fn cause(&self) -> Cause {
        self.client().map_or(Cause::Request, |client| client.cause)
    }

    /// Where the visitor came from: a client's current page, or the `Referer` header.
    pub fn referrer(&self) -> Option<&str> {
        match self.client() {
            Some(_) if self.source().is_anonymous => None,
            Some(client) => client.referrer.as_ref().map(Location::as_str),
            None => self
                .http()?
                .headers
                .get(http::header::REFERER)?
                .to_str()
                .ok(),
        }
    }

    /// On a server, the HTTP request's method, URI, headers and extensions.
    pub fn http(&self) -> Option<&Parts> {
        self.source().http.as_ref()
    }

    /// The route that matched. There is none for a miss, or before the router has the request.
    pub fn route(&self) -> Option<&RouteInfo> {
        self.matched()
            .map(Matched::entry)
            .filter(|entry| entry.is_route())
    }

    /// Whether this navigation begins a stay in the scope of the step that asks. For a route's step
    /// that is the innermost scope. On a server it always does.
    pub fn is_first_in_stay(&self) -> bool {
        let scopes = self.matched().map_or(0, |it| it.entry().scopes().len());
        let level = usize::from(self.step().level()).min(scopes.saturating_sub(1));
        level >= self.live_scopes().len()
    }

    #[inline(always)]
    pub(crate) fn from_source(
        location: Location,
        source: Source,
        mode: Mode,
        matched: Option<Matched>,
    ) -> Self {
        let shared = Arc::new(Shared {
            location,
            source,
            mode,
            matched: match matched {
                Some(matched) => MatchCell::FromTheStart(matched),
                None => MatchCell::Later(OnceLock::new()),
            },
            progress: Progress::default(),
            journal: Journal::default(),
        });
        let step = StepId::default();
        Self { shared, step }
    }

    /// Matches the request. One that a router has had before becomes a new navigation.
    pub(crate) fn match_in(self, table: Lease<Table>) -> Self {
        let table = match &self.shared.matched {
            MatchCell::FromTheStart(_) => table,
            MatchCell::Later(cell) => match cell.set(Matched::new(table, self.location())) {
                Ok(()) => return self,
                Err(matched) => matched.table,
            },
        };
        self.rewrite(self.location().clone()).match_in(table)
    }

    pub(crate) fn matched(&self) -> Option<&Matched> {
        match &self.shared.matched {
            MatchCell::FromTheStart(matched) => Some(matched),
            MatchCell::Later(matched) => matched.get(),
        }
    }

    fn source(&self) -> &Source {
        &self.shared.source
    }

    pub(crate) fn client(&self) -> Option<&ClientContext> {
        self.source().client.as_deref()
    }

    /// Those of the client's live scopes that this navigation remains inside of.
    pub(crate) fn live_scopes(&self) -> &[LiveScope] {
        let (Some(client), Some(matched)) = (self.client(), self.matched()) else {
            return &[];
        };
        let pairs = client.live_scopes.iter().zip(matched.entry().scopes());
        let remaining = pairs.take_while(|(live, scope)| live.stay.continues(scope, self.params()));
        &client.live_scopes[..remaining.count()]
    }

    pub(crate) fn mode(&self) -> &Mode {
        &self.shared.mode
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.shared.progress
    }

    pub(crate) fn journal(&self) -> &Journal {
        &self.shared.journal
    }

    /// The step that this handle was given to.
    pub(crate) fn step(&self) -> StepId {
        self.step
    }

    /// The handle for another step of this navigation.
    pub(crate) fn at(&self, step: StepId) -> Self {
        let shared = self.shared.clone();
        Self { shared, step }
    }

    /// Writes to the journal, in the name of this handle's step.
    pub(crate) fn write(&self, note: Note) {
        self.journal().lock().notes.push((self.step, note));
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
        let source = Source {
            http: Some(parts),
            ..Source::default()
        };
        Self::from_source(location, source, Mode::serving(), None)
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
