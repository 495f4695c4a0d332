//! One navigation, as its steps see it.

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use http::request::Parts;

use crate::location::{Location, UrlError};
use crate::platform::{Lease, Lock};
use crate::table::Table;

mod acted;
#[cfg(feature = "server")]
mod arrival;
pub(crate) mod caching;
mod client;
mod copies;
mod data;
mod fetch;
mod frames;
#[cfg(feature = "serde")]
mod hand_off;
mod head;
mod input;
mod life;
mod log;
mod note;
mod notes;
mod once;
mod pass;
mod passes;
mod place;
mod post;
mod stay;
mod url;
mod values;

pub(crate) use acted::Acted;
pub use acted::ActionEnding;
#[cfg(feature = "server")]
pub(crate) use arrival::Arrival;
#[cfg(all(feature = "axum", not(target_family = "wasm")))]
pub(crate) use arrival::Resume;
pub(crate) use client::{Client, Owner};
pub(crate) use fetch::Fetcher;
pub(crate) use frames::{ClosureId, Unfinished};
pub use head::ResponseHead;
pub use input::Cause;
pub(crate) use input::Input;
use life::Life;
pub(crate) use log::{Failure, Kind};
use log::{FrameId, SharedLog};
pub(crate) use note::Note;
use pass::Pass;
pub(crate) use place::{Depth, Part, Place};
pub(crate) use post::{Post, ReadBody};
pub(crate) use stay::ScopeState;
pub use stay::Stay;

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
    navigation: Arc<Navigation>,
    /// The handle's pass through the router, if that is not the first.
    rewritten: Option<Arc<Pass>>,
    /// Where it is in the log.
    frame: FrameId,
    /// Where it is in the plan.
    place: Place,
}

/// What all handles share.
pub(crate) struct Navigation {
    input: Input,
    first_pass: Pass,
    /// That of the router which the request is on its way to.
    table: OnceLock<Lease<Table>>,
    log: SharedLog,
    life: Lock<Life>,
    is_private: AtomicBool,
}

impl NavigationRequest {
    /// A request for this location, with no HTTP request or client behind it.
    pub fn new(location: Location) -> Self {
        Self::from_input(location, Input::default())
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
    #[inline]
    pub fn location(&self) -> &Location {
        &self.pass().location
    }

    pub(crate) fn from_input(mut location: Location, mut input: Input) -> Self {
        let written = location.respell();
        input.address = input.address.or(written);
        let navigation = Navigation {
            input,
            first_pass: Pass::new(location),
            table: OnceLock::new(),
            log: SharedLog::default(),
            life: Lock::default(),
            is_private: AtomicBool::new(false),
        };
        Self {
            navigation: Arc::new(navigation),
            rewritten: None,
            frame: FrameId::ROOT,
            place: Place::default(),
        }
    }

    /// The step that this handle was given to.
    #[inline]
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    /// Like [`at`](Self::at), without a clone.
    #[inline]
    pub(crate) fn moved_to(self, place: Place) -> Self {
        Self { place, ..self }
    }

    /// The handle for another step, in the same frame.
    #[inline]
    pub(crate) fn at(&self, place: Place) -> Self {
        self.clone().moved_to(place)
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
        let input = Input {
            http: Some(parts),
            ..Input::default()
        };
        Self::from_input(location, input)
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

/// Past that, glibc's allocator takes a slower way, which costs a bare route a twentieth.
#[test]
fn a_navigation_with_its_reference_counts_fits_in_a_kilobyte() {
    assert!(size_of::<(Navigation, [usize; 2])>() <= 1024);
}
