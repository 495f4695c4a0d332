//! Where a request came from, and what the server or client that made it brings along.

use std::any::Any;
use std::sync::Arc;

use http::request::Parts;
use tower::BoxError;

use super::background::Background;
use super::{Held, NavigationRequest, Preload};
use crate::Location;
use crate::platform::used::{Http, List, Maybe, Preloadable, Views};
use crate::platform::{AnyArc, dyn_shared};

/// Why a navigation happened. One that follows a redirect has the cause of the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// An HTTP request, or a direct call of the router.
    Request,
    /// A client's first navigation.
    Load,
    /// A link, a form, or [`Navigator::push`](crate::Navigator::push).
    Push,
    /// [`Navigator::replace`](crate::Navigator::replace).
    Replace,
    /// Back, Forward, or [`Navigator::go`](crate::Navigator::go).
    Traverse,
    /// [`Navigator::refresh`](crate::Navigator::refresh) or [`reset`](crate::Navigator::reset).
    Refresh,
    /// [`Navigator::preload`](crate::Navigator::preload): nothing will be shown.
    Preload,
}

#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) http: Maybe<Http, Parts>,
    pub(crate) visit: Option<Arc<Visit>>,
    /// Whether the request is to tell nothing of the visitor.
    pub(crate) is_anonymous: bool,
    /// Lets an adapter turn the request away once it is matched, before any step runs.
    pub(crate) admit: Maybe<Http, Admit>,
    /// Lets an adapter mark where each part of a page begins and ends.
    pub(crate) mark: Option<Mark>,
}

pub(crate) type Mark = fn(Region<'_>, &mut dyn Any);

pub(crate) type Admit = fn(&NavigationRequest) -> Result<(), BoxError>;

/// A part of a composed page.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(any(feature = "server", all(feature = "browser", target_family = "wasm"))),
    expect(dead_code, reason = "only the adapters mark regions")
)]
pub(crate) enum Region<'a> {
    Content,
    Slot {
        name: &'a str,
        view: Option<&'a str>,
    },
    Layout {
        level: u16,
        prefix: &'a str,
    },
}

/// What a client's session lends to one navigation.
pub(crate) struct Visit {
    pub(crate) cause: Cause,
    pub(crate) referrer: Option<Location>,
    /// False over a served page, where a placeholder would push out what is already there.
    pub(crate) defers: bool,
    /// The live scopes, from the root inward.
    pub(crate) held: Vec<Held>,
    /// What a preload gathers, or what an earlier one gathered for this navigation.
    pub(crate) preload: Maybe<Preloadable, Arc<Preload>>,
    /// The slots that have been deferred so far.
    pub(crate) deferred: Background,
    #[cfg(feature = "serde")]
    pub(crate) hand_off: Option<String>,
    /// The public config that the server handed off.
    #[cfg(feature = "serde")]
    pub(crate) config: Vec<AnyArc>,
    /// The view to make active, by slot. It is asked only for a page that has views.
    pub(crate) active_views: Box<dyn_shared!(Fn() -> ActiveViews)>,
    /// A `CopyScene<V>`: the client needs views to be `Clone`, the router does not.
    pub(crate) copy_scene: AnyArc,
    /// Whether a newer navigation has been asked for.
    pub(crate) is_overtaken: Box<dyn_shared!(Fn() -> bool)>,
}

pub(crate) type ActiveViews = List<Views, (String, String)>;
