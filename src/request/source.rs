//! Where a request came from.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use http::request::Parts;

use super::note::Note;
use super::post::Post;
use super::stay::Stay;
use crate::location::Location;
use crate::platform::{AnyArc, Lock};
use crate::saved::Saved;

/// Why a navigation happened. One that follows a redirect has the cause of the first, unless that
/// was a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// An HTTP request for a page, or a direct call of the router.
    Request,
    /// A client's first navigation.
    Load,
    /// A link, a GET form, or [`Navigator::push`](crate::Navigator::push).
    Push,
    /// [`Navigator::replace`](crate::Navigator::replace).
    Replace,
    /// Back, Forward, or [`Navigator::go`](crate::Navigator::go).
    Traverse,
    /// [`Navigator::refresh`](crate::Navigator::refresh) or [`reset`](crate::Navigator::reset).
    Refresh,
    /// [`Navigator::preload`](crate::Navigator::preload): nothing will be shown.
    Preload,
    /// A form for an action: a POST, or [`Navigator::submit`](crate::Navigator::submit).
    Submit,
}

/// A request from a test has neither an HTTP request nor a client.
#[derive(Clone, Default)]
pub(crate) struct Source {
    pub(crate) http: Option<Parts>,
    pub(crate) client: Option<Arc<ClientContext>>,
    pub(crate) post: Option<Arc<Post>>,
    /// The URL that the visitor asked for, if the request's location is another.
    pub(crate) address: Option<Box<Location>>,
    /// Whether the request is to tell nothing of the visitor.
    pub(crate) is_anonymous: bool,
}

/// What a client's session lends to one navigation.
pub(crate) struct ClientContext {
    pub(crate) cause: Cause,
    pub(crate) skips_caches: bool,
    pub(crate) referrer: Option<Location>,
    /// From the root inward.
    pub(crate) live_scopes: Vec<LiveScope>,
    /// The public config that the server handed off.
    pub(crate) config: Vec<AnyArc>,
    pub(crate) saved: Arc<Lock<Saved>>,
    /// If the address is the displayed page's, the view in each of its slots. Saving them can fail.
    pub(crate) displayed_views: Vec<(String, String)>,
    /// `V::clone`. A request has no view type, so neither has this.
    pub(crate) clone_view: AnyArc,
    /// How many newer navigations have been asked for.
    pub(crate) queued: Arc<AtomicUsize>,
}

/// A scope that a client's displayed page is inside of.
#[derive(Clone)]
pub(crate) struct LiveScope {
    pub(crate) stay: Arc<Stay>,
    /// What the layout's fetch gave and wrote. Without it the layout is fetched again.
    pub(crate) layout: Option<Arc<[Note]>>,
}
