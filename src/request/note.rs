//! What a step can write to the log.

use std::sync::Arc;

use http::{HeaderName, HeaderValue, StatusCode};

use super::head::ResponseHead;
use super::log::{Kind, Topic};
use super::{ActionEnding, Depth, NavigationRequest};
use crate::platform::{AnyArc, dyn_shared};

#[derive(Clone)]
pub(crate) enum Note {
    Data(AnyArc),
    /// Data for the steps that a layer encloses.
    EnclosingData(AnyArc),
    LayoutData(AnyArc),
    Metadata(AnyArc),
    /// What a layout's fetch gave, and whether it serves for the rest of the stay.
    Fetched {
        value: AnyArc,
        is_reusable: bool,
    },
    /// The page's own view has places for slots.
    PlacesSlots,
    Status(StatusCode),
    /// Boxed, since it would make every note twice as large.
    Header(Box<Header>),
    OnResponse(Arc<dyn_shared!(Fn(&mut ResponseHead<'_>))>),
    AfterAction(Arc<dyn_shared!(Fn(ActionEnding))>),
    ReuseIf(Arc<dyn_shared!(Fn(&NavigationRequest) -> bool)>),
    /// The navigation has failed, so it is not cached as its route's pages are, unless whoever made
    /// a page of the failure has chosen to.
    FailureCaching {
        is_allowed: bool,
    },
    /// The page is an error page, inside so many levels.
    ErrorPage {
        visible: Depth,
    },
    #[cfg(feature = "serde")]
    HandOff {
        key: &'static str,
        json: String,
    },
    /// What this step's fetch handed off was not shown.
    #[cfg(feature = "serde")]
    ShowFailed,
}

#[derive(Clone)]
pub(crate) struct Header {
    pub(super) name: HeaderName,
    pub(super) value: HeaderValue,
    /// Whether it takes the place of earlier ones with its name.
    pub(super) replaces: bool,
}

impl Note {
    pub(super) fn topic(&self) -> Option<Topic> {
        Some(Topic::All(match self {
            Self::Data(it) | Self::EnclosingData(it) => return Some(Topic::Data((**it).type_id())),
            Self::Header(_) | Self::OnResponse(_) | Self::FailureCaching { .. } => Kind::Head,
            Self::Status(_) | Self::LayoutData(_) | Self::PlacesSlots => Kind::Page,
            Self::ErrorPage { .. } => Kind::ErrorPage,
            Self::Metadata(_) => Kind::Metadata,
            Self::Fetched { .. } => Kind::Fetched,
            #[cfg(feature = "serde")]
            Self::HandOff { .. } | Self::ShowFailed => Kind::HandOff,
            Self::AfterAction(_) => return Some(Topic::AfterAction),
            Self::ReuseIf(_) => return None,
        }))
    }

    pub(super) fn data(&self) -> Option<&AnyArc> {
        match self {
            Self::Data(value) | Self::EnclosingData(value) => Some(value),
            _ => None,
        }
    }
}
