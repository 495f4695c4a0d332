//! What a step can leave in the journal, and what each kind of note outlasts.

use std::any::Any;
use std::sync::Arc;

use http::header::SET_COOKIE;
use http::{HeaderName, HeaderValue, StatusCode};

use super::author::Enclosing;
use super::head::ResponseHook;
use crate::headers::Headers;
use crate::platform::AnyArc;

#[derive(Clone)]
pub(crate) enum Note {
    Data(AnyArc),
    /// Data for the steps that a layer encloses.
    EnclosingData(AnyArc),
    /// The enclosing data that a level's layers have passed inward.
    Entered(Enclosing),
    /// Work that is done once, under its key.
    Once {
        key: AnyArc,
        state: AnyArc,
    },
    LayoutData(AnyArc),
    /// The page's own view has places for slots, which this fills.
    PlacesSlots(PlaceSlots),
    Metadata(AnyArc),
    Status(StatusCode),
    /// Boxed, since it would make every note more than twice as large.
    Header(Box<Header>),
    OnResponse(Arc<ResponseHook>),
    /// The navigation has failed, and nobody who knew that has said how it may be cached.
    Failed,
    #[cfg(feature = "serde")]
    HandOff {
        key: &'static str,
        json: String,
    },
    /// What a layout's fetch gave, and whether it serves for the rest of the stay.
    Fetched {
        value: AnyArc,
        is_reusable: bool,
    },
}

#[derive(Clone)]
pub(crate) struct Header {
    pub(super) name: HeaderName,
    pub(super) value: HeaderValue,
    pub(super) add: fn(&mut Headers, HeaderName, HeaderValue),
}

/// Takes a `Page`. A request has no view type, so neither has this.
pub(crate) type PlaceSlots = fn(&mut dyn Any);

/// What a note is for, which decides whether a failure discards it.
pub(super) enum Purpose {
    /// It goes into the page, or sets its status.
    Content,
    Header,
    /// Handlers need it, or it must go out however the navigation ends, as a cookie must.
    Always,
}

impl Note {
    pub(super) fn purpose(&self) -> Purpose {
        match self {
            Self::LayoutData(_) | Self::Metadata(_) | Self::Status(_) | Self::Fetched { .. } => {
                Purpose::Content
            }
            Self::PlacesSlots(_) => Purpose::Content,
            #[cfg(feature = "serde")]
            Self::HandOff { .. } => Purpose::Content,
            Self::Header(header) if header.name != SET_COOKIE => Purpose::Header,
            Self::Header(_) | Self::OnResponse(_) | Self::Failed => Purpose::Always,
            Self::Data(_) | Self::EnclosingData(_) | Self::Entered(_) => Purpose::Always,
            Self::Once { .. } => Purpose::Always,
        }
    }

    /// Typed data does, so that a step can tell that it has run before.
    pub(super) fn outlasts_retry(&self) -> bool {
        matches!(self, Self::Data(_) | Self::Once { .. })
    }
}
