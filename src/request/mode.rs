use std::sync::Arc;

use tower::BoxError;

use super::NavigationRequest;
use super::background::Background;
use super::head::settle;
use super::preload::Preload;
use crate::error::Ending;
use crate::headers::Headers;

/// How a navigation is run. Whoever makes the request decides this, and the pipeline obeys it.
///
/// The default runs every step, waits for every slot, and adds nothing to the page.
#[derive(Clone, Default)]
pub(crate) struct Mode {
    /// Turns the request away before any step runs. It is asked before layers around the router
    /// too, when there is no match yet.
    pub(crate) admit: Option<Admit>,
    /// Whether the request's submission goes to the route's action. A step's copy can only read it.
    pub(crate) runs_action: bool,
    pub(crate) fetches: FetchMode,
    /// With this, a page does not wait for its deferred slots, which go on running here.
    pub(crate) deferred: Option<Arc<Background>>,
    #[cfg(feature = "serde")]
    pub(crate) hand_off: HandOffMode,
    /// Gives a page or a redirect its final headers as it leaves the router. An adapter that has more
    /// to do before it responds does this itself.
    pub(crate) settle: Option<fn(&NavigationRequest, Ending, &mut Headers)>,
    /// Whether each region of an HTML page is put between comments, for a browser to find it by.
    pub(crate) marks_regions: bool,
}

pub(crate) type Admit = fn(&NavigationRequest) -> Result<(), BoxError>;

#[derive(Clone, Default)]
pub(crate) enum FetchMode {
    #[default]
    Run,
    /// Fetches and scope state are left in the preload, and no show runs.
    Preload(Arc<Preload>),
    /// What an earlier preload left is used in place of running it again.
    TakeOver(Arc<Preload>),
}

#[cfg(feature = "serde")]
#[derive(Clone, Default)]
pub(crate) enum HandOffMode {
    #[default]
    Off,
    /// Results are noted, and this makes the page's hand-off from them. No browser links it.
    Write(fn(&NavigationRequest) -> Option<String>),
    Read(Arc<crate::hand_off::Received>),
}

impl Mode {
    /// For an HTTP request.
    pub(crate) fn serving() -> Self {
        Self {
            #[cfg(feature = "serde")]
            hand_off: HandOffMode::Write(super::hand_off::write),
            settle: Some(|nav, ending, headers| settle(nav, ending, headers.map_mut())),
            ..Self::default()
        }
    }

    pub(crate) fn is_preload(&self) -> bool {
        matches!(self.fetches, FetchMode::Preload(_))
    }
}
