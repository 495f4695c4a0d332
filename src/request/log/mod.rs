//! What the steps of one navigation have written.
//!
//! Each *note* is appended under the *frame* that it was written in. A frame is an entry too, under
//! the frame that was open around it, so the log is a tree. A step's own frame needs no entry, since
//! each note has its step's [`Place`].
//!
//! Nothing is deleted. A retry or a failure marks a frame, and [`survival`] says what that means.

use std::iter::successors;
use std::num::NonZeroU32;
use std::sync::Arc;

use super::note::Note;
use super::once::Work;
use super::pass::Pass;
use super::place::Place;
use crate::platform::AnyBox;

mod index;
mod shared;
mod survival;

use index::Index;
pub(crate) use index::Kind;
pub(super) use index::Topic;
pub(super) use shared::SharedLog;
pub(crate) use survival::Failure;
pub(super) use survival::View;

#[derive(Default)]
pub(super) struct Log {
    /// The first is the root frame. There is none until something is written.
    entries: Vec<Entry>,
    latest: Index,
    /// The entries from outside the router, which a copy of the request begins with.
    outside: Vec<FrameId>,
    /// Whether anything is marked, or there is a second pass.
    has_marks: bool,
    pub(super) last_rewrite: Option<Arc<Pass>>,
}

/// The number of an entry, from 1.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct FrameId(pub(super) NonZeroU32);

impl FrameId {
    pub(super) const ROOT: Self = Self(NonZeroU32::MIN);

    fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

pub(super) struct Entry {
    parent: FrameId,
    /// The entry before it on the same topic.
    earlier: Option<FrameId>,
    pub(super) place: Place,
    pub(super) item: Item,
}

pub(super) enum Item {
    Note(Note),
    Frame(Frame),
}

pub(super) struct Frame {
    pub(super) kind: Opened,
    /// The attempt that has taken this one's place.
    retried_by: Option<FrameId>,
    failure: Option<Failure>,
}

/// What a frame is opened for. The note of [`with_data`](super::NavigationRequest::with_data) serves
/// as a frame too.
pub(super) enum Opened {
    /// A call of a service, a fetch, or the whole navigation.
    Call,
    /// A call of a closure that is a service, or of what is inside a layer. The next is its retry.
    Attempt,
    /// A call of the router by a layer around it, with its pass if that is not the first.
    Pass(Option<Arc<Pass>>),
    /// A slot, with its `SlotResult` until the page takes that.
    Slot(Option<AnyBox>),
    /// A call that no retry repeats: one that has opened a scope's state, or run the action.
    Kept,
    /// The action, or what it wrote as a later attempt has written that again.
    Action,
    /// A step asking for work that is done [once](super::NavigationRequest::once).
    Once(Arc<Work>),
}

impl Log {
    fn begin(&mut self) {
        // Enough for a page with a session, layouts and hand-offs. Allocators are slower past 1 kB.
        self.entries = Vec::with_capacity(16);
        self.open(FrameId::ROOT, Place::default(), Opened::Call, None);
    }

    #[inline]
    pub(super) fn write(&mut self, parent: FrameId, place: Place, note: Note) -> FrameId {
        let topic = note.topic();
        self.append(parent, place, Item::Note(note), topic)
    }

    /// An attempt marks the one before it on its topic as retried.
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        parent: FrameId,
        place: Place,
        kind: Opened,
        topic: Option<Topic>,
    ) -> FrameId {
        let is_attempt = matches!(kind, Opened::Attempt | Opened::Pass(_) | Opened::Action);
        let frame = Frame {
            kind,
            retried_by: None,
            failure: None,
        };
        let id = self.append(parent, place, Item::Frame(frame), topic);
        if let Some(earlier) = self.entry(id).earlier.filter(|_| is_attempt) {
            self.mark(earlier, |frame| frame.retried_by = Some(id));
        }
        id
    }

    #[inline(always)]
    fn append(
        &mut self,
        parent: FrameId,
        place: Place,
        item: Item,
        topic: Option<Topic>,
    ) -> FrameId {
        let id = FrameId::at(self.entries.len());
        let earlier = topic.and_then(|topic| self.latest.insert(topic, id));
        if place.is_outside_router() && id != FrameId::ROOT {
            self.outside.push(id);
        }
        self.entries.push(Entry {
            parent,
            earlier,
            place,
            item,
        });
        id
    }

    /// Marks a frame as failed, and the attempts before it, whose shared work it went on with.
    pub(super) fn fail(&mut self, id: FrameId, failure: Failure) {
        let mut next = Some(id);
        while let Some(id) = next.filter(|it| self.entry(*it).failure() < Some(failure)) {
            self.mark(id, |frame| frame.failure = Some(failure));
            let entry = self.entry(id);
            next = entry
                .earlier
                .filter(|_| matches!(entry.kind(), Some(Opened::Attempt)));
        }
    }

    fn mark(&mut self, id: FrameId, mark: impl FnOnce(&mut Frame)) {
        if let Item::Frame(frame) = &mut self.entry_mut(id).item {
            mark(frame);
            self.has_marks = true;
        }
    }

    /// Takes the results of the slots that are wanted, the last begun first.
    pub(super) fn take_slots(
        &mut self,
        is_wanted: impl Fn(&Self, FrameId) -> bool,
    ) -> Vec<(Place, AnyBox)> {
        let mut results = Vec::new();
        let mut next = self.on(Topic::All(Kind::Slot)).next();
        while let Some(id) = next {
            let is_wanted = is_wanted(self, id);
            let entry = self.entry_mut(id);
            let place = entry.place;
            next = entry.earlier;
            if is_wanted && let Some(Opened::Slot(result)) = entry.kind_mut() {
                results.extend(result.take().map(|it| (place, it)));
            }
        }
        results
    }

    #[inline]
    pub(super) fn entry(&self, id: FrameId) -> &Entry {
        &self.entries[id.index()]
    }

    pub(super) fn entry_mut(&mut self, id: FrameId) -> &mut Entry {
        &mut self.entries[id.index()]
    }

    /// The entries from `first` on.
    pub(super) fn since(&self, first: FrameId) -> impl DoubleEndedIterator<Item = FrameId> + use<> {
        (first.index()..self.entries.len()).map(FrameId::at)
    }

    pub(super) fn outside(&self) -> impl Iterator<Item = FrameId> {
        self.outside.iter().copied()
    }

    /// From this frame out to the root.
    pub(super) fn around(&self, id: FrameId) -> impl Iterator<Item = FrameId> {
        let parent = |id: &FrameId| (*id != FrameId::ROOT).then(|| self.entry(*id).parent);
        successors(Some(id), parent)
    }

    /// The entries on a topic, the last first.
    #[inline]
    pub(super) fn on(&self, topic: Topic) -> impl Iterator<Item = FrameId> {
        successors(self.latest.get(topic), |id| self.entry(*id).earlier)
    }

    /// The last entry for each type of data, `once` key and layer, in any order.
    pub(super) fn latest(&self) -> impl Iterator<Item = (Topic, FrameId)> {
        self.latest.iter()
    }
}

impl Entry {
    pub(super) fn note(&self) -> Option<&Note> {
        match &self.item {
            Item::Note(note) => Some(note),
            Item::Frame(_) => None,
        }
    }

    pub(super) fn kind(&self) -> Option<&Opened> {
        match &self.item {
            Item::Note(_) => None,
            Item::Frame(frame) => Some(&frame.kind),
        }
    }

    fn failure(&self) -> Option<Failure> {
        match &self.item {
            Item::Note(_) => None,
            Item::Frame(frame) => frame.failure,
        }
    }

    pub(super) fn kind_mut(&mut self) -> Option<&mut Opened> {
        match &mut self.item {
            Item::Note(_) => None,
            Item::Frame(frame) => Some(&mut frame.kind),
        }
    }
}
