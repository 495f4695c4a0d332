//! The one rule for what survives a retry or a failure. All reading of the log goes through it.
//!
//! | An entry for | In an attempt that was retried | In a frame that [failed](Failure) |
//! |---|---|---|
//! | Typed data | stays | stays |
//! | Cookies, response hooks, `with_data` | goes | stays |
//! | Other headers | goes | goes, if it is a contained part's or the route's |
//! | The page: status, layout data, metadata, hand-offs, slots | goes | goes, unless the error page is shown inside its level |
//!
//! - A pass through the router is an attempt that does not see even the data of another.
//! - What a retry does not run again keeps its entries: an action, `once`, and the opening of state.
//! - A failure keeps the headers that `once` set, and a route's that [explain it](explains_refusal).
//! - Of an action's success that is [undone](Failure::Undone), only the typed data stays.
//! - A layer on a show can hide a failure from the router. For that there is `Note::ShowFailed`.

use std::cmp::Reverse;

use http::HeaderName;
use http::header::SET_COOKIE;

use super::{Entry, FrameId, Item, Kind, Log, Opened, Topic};
use crate::request::note::Note;
use crate::request::place::{Depth, Part, Place};

/// How a frame failed. Of two marks on one frame, the greater counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Failure {
    /// It gave no result.
    Unfinished,
    /// It is a slot or an optional layout, and the page goes on without it.
    Contained,
    /// The failure became a page inside `visible` levels. The route's level is at the depth `route`.
    Levels {
        visible: Reverse<Depth>,
        route: Depth,
    },
    /// An action succeeded in it, and then a layer around that failed.
    Undone,
}

#[derive(PartialEq)]
enum Purpose<'a> {
    Data,
    /// Handlers need it, or it must go out however the navigation ends.
    AnyEnding,
    Header(&'a HeaderName),
    Page,
}

/// What a frame between an entry and a retry protects the entry from.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Outlasts {
    Nothing,
    Attempts,
    Passes,
}

/// The log without what has not survived, as seen from one pass.
pub(in crate::request) struct View<'a> {
    pub(in crate::request) log: &'a Log,
    pass: Option<FrameId>,
    /// Marks on this frame and on those around it are not looked at.
    within: Option<FrameId>,
}

impl Log {
    /// Without a pass of its own, a reader sees the last.
    pub(in crate::request) fn view(&self, pass: Option<FrameId>) -> View<'_> {
        View {
            log: self,
            pass: pass.or_else(|| self.on(Topic::All(Kind::Pass)).next()),
            within: None,
        }
    }
}

impl<'a> View<'a> {
    #[inline]
    pub(in crate::request) fn survives(&self, id: FrameId) -> bool {
        !self.log.has_marks || self.survives_marks(id)
    }

    fn survives_marks(&self, id: FrameId) -> bool {
        let (log, entry) = (self.log, self.log.entry(id));
        let (purpose, mut outlasts, mut is_shared) = (purpose(entry), Outlasts::Nothing, false);
        let frames = log.around(entry.parent);
        for around in frames.take_while(|it| Some(*it) != self.within) {
            let Item::Frame(frame) = &log.entry(around).item else {
                continue;
            };
            let (is_retried, failure) = match frame.kind {
                // Work that passes share is judged by how the reader's own pass has fared.
                Opened::Pass(_) => (
                    outlasts < Outlasts::Passes && Some(around) != self.pass,
                    self.pass.and_then(|own| log.entry(own).failure()),
                ),
                _ if purpose == Purpose::Data => (false, None),
                Opened::Action => (frame.retried_by.is_some(), frame.failure),
                _ => (
                    outlasts < Outlasts::Attempts && frame.retried_by.is_some_and(|it| id < it),
                    frame.failure,
                ),
            };
            let has_failed = failure.is_some_and(|failure| match purpose {
                Purpose::Data => false,
                _ if failure == Failure::Undone => true,
                Purpose::AnyEnding => false,
                // Steps that have not failed may rely on shared work.
                Purpose::Header(name) => !is_shared && failure.discards_header(entry.place, name),
                Purpose::Page => failure.discards_page_of(entry.place),
            });
            if is_retried || has_failed {
                return false;
            }
            match frame.kind {
                Opened::Kept if outlasts == Outlasts::Nothing => outlasts = Outlasts::Attempts,
                Opened::Action => outlasts = Outlasts::Passes,
                Opened::Once(_) => {
                    outlasts = Outlasts::Passes;
                    is_shared = !matches!(entry.place.part, Part::Action(_));
                }
                _ => {}
            }
        }
        true
    }

    /// In the order written, each with its step.
    pub(in crate::request) fn notes(&self) -> impl Iterator<Item = (Place, &'a Note)> {
        self.of(self.log.since(FrameId::ROOT))
    }

    /// Those of one kind, the last first.
    pub(in crate::request) fn notes_of(
        &self,
        kind: Kind,
    ) -> impl Iterator<Item = (Place, &'a Note)> {
        self.of(self.log.on(Topic::All(kind)))
    }

    /// What has been written under a frame, whatever has become of that frame.
    pub(in crate::request) fn notes_under(mut self, frame: FrameId) -> Vec<Note> {
        self.within = Some(frame);
        let is_under = |id: &FrameId| self.log.around(*id).skip(1).any(|it| it == frame);
        let notes = self.of(self.log.since(frame).filter(is_under));
        notes.map(|(_, note)| note.clone()).collect()
    }

    pub(in crate::request) fn of(
        &self,
        ids: impl Iterator<Item = FrameId>,
    ) -> impl Iterator<Item = (Place, &'a Note)> {
        ids.filter_map(|id| {
            let entry = self.log.entry(id);
            Some((entry.place, entry.note().filter(|_| self.survives(id))?))
        })
    }
}

fn purpose(entry: &Entry) -> Purpose<'_> {
    let note = match &entry.item {
        Item::Note(note) => note,
        Item::Frame(frame) if matches!(frame.kind, Opened::Slot(_)) => return Purpose::Page,
        Item::Frame(_) => return Purpose::AnyEnding,
    };
    match note {
        Note::Data(_) => Purpose::Data,
        Note::Header(header) if header.name != SET_COOKIE => Purpose::Header(&header.name),
        Note::Header(_) | Note::OnResponse(_) | Note::EnclosingData(_) => Purpose::AnyEnding,
        Note::AfterAction(_) | Note::ReuseIf(_) => Purpose::AnyEnding,
        Note::FailureCaching { .. } | Note::ErrorPage { .. } => Purpose::AnyEnding,
        Note::Status(_) | Note::LayoutData(_) | Note::Metadata(_) => Purpose::Page,
        Note::Fetched { .. } | Note::PlacesSlots => Purpose::Page,
        #[cfg(feature = "serde")]
        Note::HandOff { .. } | Note::ShowFailed => Purpose::Page,
    }
}

impl Failure {
    fn discards_page_of(self, step: Place) -> bool {
        match self {
            Self::Unfinished | Self::Contained | Self::Undone => true,
            Self::Levels { visible, .. } => step.depth > visible.0,
        }
    }

    fn discards_header(self, step: Place, name: &HeaderName) -> bool {
        match self {
            Self::Unfinished => false,
            Self::Contained | Self::Undone => true,
            // A scope's headers are for all its answers, and a route's for its own page.
            Self::Levels { route, .. } => step.depth == route && !explains_refusal(name),
        }
    }
}

/// Whether a header says why a request was refused, or what to do about it.
fn explains_refusal(name: &HeaderName) -> bool {
    let name = name.as_str();
    let limits = ["ratelimit", "x-ratelimit", "x-rate-limit"];
    limits.iter().any(|it| name.starts_with(it))
        || matches!(
            name,
            "retry-after" | "www-authenticate" | "proxy-authenticate" | "allow" | "accept-post"
        )
}
