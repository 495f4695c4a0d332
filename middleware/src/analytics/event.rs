use std::time::Duration;

use http::Method;
use http::request::Parts;
use tower_nav::{Cause, Ending, NavigationRequest, RouteInfo, StatusCode};

use crate::platform::SystemTime;
use crate::util::{is_for_document, truncate};

/// Visitors choose URLs, so without this a bounded number of events would not be bounded in size.
const MAX_URL: usize = 2048;

/// The header by which a browser says that it counts the served page which it asks for.
pub(super) const COUNTED: &str = "tower-nav-counted";

/// One navigation that has ended.
///
/// With the `serde` feature it is written as below. `cause` and `outcome` are the names of the
/// [`Cause`] and the [`Ending`] in lower case; `pattern`, `referrer` and `status` can be null.
///
/// ```json
/// {"version":1,"pattern":"/books/:id","url":"/books/7","referrer":"/books","cause":"push",
///  "outcome":"page","status":200,"page_view":true,"unix_time_ms":1767225600000,"duration_ms":12.5}
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pattern: Option<Box<str>>,
    url: Box<str>,
    referrer: Option<Box<str>>,
    cause: Cause,
    /// Whether a page would be displayed.
    is_visit: bool,
    ending: Ending,
    unix_time: Duration,
    duration: Duration,
}

impl Event {
    /// The event of a navigation that is beginning, to be [ended](Self::end).
    pub(super) fn begin(nav: &NavigationRequest, with_query: bool) -> Self {
        let ends: &[char] = if with_query { &['#'] } else { &['?', '#'] };
        let trim = |url: &str| truncate(url.split(ends).next().unwrap_or(url), MAX_URL).into();
        Self {
            pattern: nav.route().map(|route| route.pattern().into()),
            url: trim(nav.location().as_str()),
            referrer: nav.referrer().map(trim),
            cause: nav.cause(),
            is_visit: nav.cause() != Cause::Submit && nav.http().is_none_or(is_visit),
            ending: Ending::Dropped,
            unix_time: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
            duration: Duration::ZERO,
        }
    }

    /// Around the router, the route is known only now.
    /// No less than its size as JSON.
    pub(super) fn max_bytes(&self) -> usize {
        const NAMES_AND_NUMBERS: usize = 256;
        let texts = [self.pattern(), Some(self.url()), self.referrer()];
        let escaped = texts
            .into_iter()
            .flatten()
            .flat_map(str::bytes)
            .map(|byte| match byte {
                b'"' | b'\\' => 2,
                ..b' ' => 6,
                _ => 1,
            });
        NAMES_AND_NUMBERS + escaped.sum::<usize>()
    }

    pub(super) fn end(self, ending: Ending, route: Option<&RouteInfo>, duration: Duration) -> Self {
        Self {
            pattern: self.pattern.or_else(|| Some(route?.pattern().into())),
            ending,
            duration,
            ..self
        }
    }

    /// The pattern of the route that matched. A miss has none.
    pub fn pattern(&self) -> Option<&str> {
        self.pattern.as_deref()
    }

    /// The path, and the query if it was [asked for](super::AnalyticsBuilder::include_query), up to
    /// 2,048 bytes.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// Where the visitor came from, cut as the [`url`](Self::url) is.
    pub fn referrer(&self) -> Option<&str> {
        self.referrer.as_deref()
    }

    /// Why it happened.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// How it ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// Its status, unless it [was cancelled](Self::is_cancelled).
    pub fn status(&self) -> Option<StatusCode> {
        self.ending.status()
    }

    /// Whether a page, which may be an error page, was displayed or sent to be displayed. The answer
    /// to any method but `GET`, or to a request for an icon or a script, is not. Nor, on a server,
    /// is a served page that the layer in the browser counts.
    pub fn is_page_view(&self) -> bool {
        matches!(self.ending, Ending::Page(_)) && self.is_visit
    }

    /// Whether a step cancelled it, a newer navigation overtook it, or the visitor hung up.
    pub fn is_cancelled(&self) -> bool {
        matches!(self.ending, Ending::Cancelled | Ending::Dropped)
    }

    /// When it began, as the time since the Unix epoch.
    pub fn unix_time(&self) -> Duration {
        self.unix_time
    }

    /// How long it took, from reaching the layer to its end.
    pub fn duration(&self) -> Duration {
        self.duration
    }
}

fn is_visit(http: &Parts) -> bool {
    http.method == Method::GET
        && is_for_document(&http.headers)
        && !http.headers.contains_key(COUNTED)
}

#[cfg(feature = "serde")]
impl serde::Serialize for Event {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        use crate::util::{cause_name, ending_name};

        let mut event = serializer.serialize_struct("Event", 10)?;
        event.serialize_field("version", &1)?;
        event.serialize_field("pattern", &self.pattern)?;
        event.serialize_field("url", &self.url)?;
        event.serialize_field("referrer", &self.referrer)?;
        event.serialize_field("cause", cause_name(self.cause))?;
        event.serialize_field("outcome", ending_name(self.ending))?;
        event.serialize_field("status", &self.status().map(u16::from))?;
        event.serialize_field("page_view", &self.is_page_view())?;
        event.serialize_field("unix_time_ms", &(self.unix_time.as_millis() as u64))?;
        event.serialize_field("duration_ms", &(self.duration.as_secs_f64() * 1000.0))?;
        event.end()
    }
}
