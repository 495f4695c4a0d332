//! One navigation, as its steps see it.

use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use http::request::Parts;

use crate::location::{Location, UrlError};
use crate::platform::Lease;
use crate::table::{Matched, RouteInfo, Table};

mod attempt;
mod author;
mod background;
mod caching;
mod copies;
mod data;
mod finish;
#[cfg(feature = "serde")]
mod hand_off;
mod head;
mod journal;
mod mode;
mod note;
mod once;
mod post;
mod preload;
mod progress;
mod response;
mod served;
mod source;
mod stay;
mod step_id;
mod submission;
mod url;
mod values;

pub(crate) use attempt::ClosureId;
use author::Author;
pub(crate) use finish::Finish;
pub use head::ResponseHead;
#[cfg(feature = "server")]
pub(crate) use head::settle;
pub(crate) use journal::Journal;
#[cfg(feature = "serde")]
pub(crate) use mode::HandOffMode;
pub(crate) use mode::{Admit, FetchMode, Mode};
pub(crate) use note::{Note, PlaceSlots};
pub(crate) use post::Post;
#[cfg(feature = "server")]
pub(crate) use post::ReadBody;
pub(crate) use preload::{FetchKey, Preload, Preloaded};
pub(crate) use progress::Progress;
pub use source::Cause;
pub(crate) use source::{ClientContext, LiveScope, Source};
pub use stay::Stay;
pub(crate) use stay::{HeldState, ScopeState};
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
    author: Author,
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
    Later {
        /// The table of the router whose outer layers have the request.
        table: OnceLock<Lease<Table>>,
        matched: OnceLock<Matched>,
    },
}

impl NavigationRequest {
    /// A request for this location, with no HTTP request or client behind it.
    pub fn new(location: Location) -> Self {
        Self::from_source(location, Source::default(), Mode::default(), |_| None)
    }

    /// Like [`new`](Self::new), from text.
    ///
    /// # Errors
    ///
    /// If the URL leads off the site.
    pub fn parse(url: &str) -> Result<Self, UrlError> {
        Location::parse(url).map(Self::new)
    }

    /// The whole URL that is being routed: base path, path, query and fragment.
    ///
    /// Its path has one spelling, however it was written: `/%61dmin` reads as `/admin`, and every
    /// escape that is needed is in upper case.
    pub fn location(&self) -> &Location {
        &self.shared.location
    }

    /// The URL that the visitor asked for, before any [rewrite](Self::rewrite). Use it for a URL that
    /// goes back to them, such as a login page's `next`.
    pub fn address(&self) -> &Location {
        self.source().address.as_deref().unwrap_or(self.location())
    }

    /// Why the navigation happened.
    pub fn cause(&self) -> Cause {
        match (self.client(), self.post()) {
            (_, Some(_)) => Cause::Submit,
            (Some(client), _) => client.cause,
            _ => Cause::Request,
        }
    }

    /// Whether a cache must not answer: in a refresh, in a submission, and in a client's navigations
    /// after a submission until one shows its page.
    pub fn skips_caches(&self) -> bool {
        matches!(self.cause(), Cause::Refresh | Cause::Submit)
            || self.client().is_some_and(|client| client.skips_caches)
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

    /// On a server, the value of the request's first cookie with this name, as it was sent. It is
    /// neither unquoted nor decoded, and one that is not UTF-8 counts as absent.
    pub fn cookie(&self, name: &str) -> Option<&str> {
        let headers = self.http()?.headers.get_all(http::header::COOKIE).iter();
        let mut cookies = headers.flat_map(|it| it.as_bytes().split(|byte| *byte == b';'));
        cookies.find_map(|cookie| {
            let value = cookie.trim_ascii().strip_prefix(name.as_bytes())?;
            str::from_utf8(value.strip_prefix(b"=")?).ok()
        })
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

    /// `look_up` gets the location in its canonical spelling, and can match it at once.
    pub(crate) fn from_source(
        mut location: Location,
        mut source: Source,
        mode: Mode,
        look_up: impl FnOnce(&Location) -> Option<Matched>,
    ) -> Self {
        let written = location.respell();
        source.address = source.address.or(written);
        let matched = look_up(&location);
        Self::from_canonical(location, source, mode, matched)
    }

    #[inline(always)]
    pub(crate) fn from_canonical(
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
                None => MatchCell::Later {
                    table: OnceLock::new(),
                    matched: OnceLock::new(),
                },
            },
            progress: Progress::default(),
            journal: Journal::default(),
        });
        let author = Author::default();
        Self { shared, author }
    }

    /// Lets the layers around a router read its base path, config and names before it has matched.
    pub(crate) fn approach(&self, router: &Lease<Table>) {
        if let MatchCell::Later { table, .. } = &self.shared.matched {
            table.get_or_init(|| router.clone());
        }
    }

    /// Matches the request, unless that has to wait for a lazy scope. One that a router has had before
    /// becomes a new navigation.
    pub(crate) fn match_in(self, table: Lease<Table>) -> Self {
        if self.matched().is_none() {
            let matched = Matched::new(table.clone(), self.location());
            if matched.unloaded().is_some() || self.set_match(matched) {
                return self;
            }
        }
        self.rewrite(self.location().clone()).match_in(table)
    }

    /// False if it has one already.
    pub(crate) fn set_match(&self, new: Matched) -> bool {
        matches!(&self.shared.matched, MatchCell::Later { matched, .. } if matched.set(new).is_ok())
    }

    pub(crate) fn matched(&self) -> Option<&Matched> {
        match &self.shared.matched {
            MatchCell::FromTheStart(matched) => Some(matched),
            MatchCell::Later { matched, .. } => matched.get(),
        }
    }

    /// The table that the request is matched in, or is on its way to.
    pub(crate) fn table(&self) -> Option<&Lease<Table>> {
        match (self.matched(), &self.shared.matched) {
            (None, MatchCell::Later { table, .. }) => table.get(),
            (matched, _) => matched.map(|it| &it.table),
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
        self.author.step()
    }

    /// The handle for another step of this navigation.
    pub(crate) fn at(&self, step: StepId) -> Self {
        let shared = self.shared.clone();
        let author = Author::new(step, self.author.enclosing());
        Self { shared, author }
    }

    /// Writes to the journal, in the name of this handle's step.
    pub(crate) fn write(&self, note: Note) {
        let mut journal = self.journal().lock();
        // A layer around the router can write after another request has taken this one's place.
        let heir = journal
            .heir
            .as_ref()
            .filter(|_| self.step().is_outside_router());
        let passed_on = heir.map(|heir| (heir.clone(), note.clone()));
        journal.notes.push((self.author, note));
        drop(journal);
        if let Some((heir, note)) = passed_on {
            heir.write(note);
        }
    }
}

impl FromStr for NavigationRequest {
    type Err = UrlError;

    fn from_str(url: &str) -> Result<Self, UrlError> {
        Self::parse(url)
    }
}

/// A request as a server would make it for a page. It has no body, and so runs no action.
impl From<Parts> for NavigationRequest {
    fn from(parts: Parts) -> Self {
        let location = Location::from_uri(&parts.uri);
        let source = Source {
            http: Some(parts),
            ..Source::default()
        };
        Self::from_source(location, source, Mode::serving(), |_| None)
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
