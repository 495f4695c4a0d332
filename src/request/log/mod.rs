//! What the steps of one navigation have written.
//!
//! Each *note* is appended under the *frame* that it was written in. A frame is an entry too, under
//! the frame that was open around it, so the log is a tree. A step's own frame needs no entry, since
//! each note has its step's [`Place`].
//!
//! Nothing is deleted. A retry or a failure marks a frame, and [`survival`] says what that means.

use std::any::TypeId;
use std::collections::BTreeMap;
use std::iter::successors;
use std::ops::RangeBounds;
use std::sync::{Arc, MutexGuard, OnceLock};

use super::frames::ClosureId;
use super::note::Note;
use super::once::Work;
use super::pass::Pass;
use super::place::Place;
use crate::platform::{AnyBox, Lock};

mod survival;

pub(crate) use survival::Failure;
pub(super) use survival::View;

/// It is made on the first write, so that a navigation which shares nothing pays nothing.
#[derive(Default)]
pub(super) struct SharedLog(OnceLock<Lock<Log>>);

pub(super) struct Log {
    /// The first is the root frame.
    entries: Vec<Entry>,
    /// The last entry on each topic.
    latest: BTreeMap<Topic, FrameId>,
    /// Whether anything is marked, or there is a second pass.
    has_marks: bool,
    /// How many entries there were when the action's result was last taken up.
    action_end: usize,
    pub(super) last_rewrite: Option<Arc<Pass>>,
}

/// The index of an entry. The default is the root.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FrameId(u32);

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
    Attempt {
        has_answered: bool,
    },
    /// A call of the router by a layer around it, with its pass if that is not the first.
    Pass(Option<Arc<Pass>>),
    /// A slot, with its `SlotResult` until the page takes that.
    Slot(Option<AnyBox>),
    /// The call that has opened a scope's state.
    State,
    Action,
    /// A step asking for work that is done [once](super::NavigationRequest::once).
    Once(Work),
}

/// What entries are looked up by, so that no look-up takes longer as the log grows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Data(TypeId),
    /// The address of the key, and the type of the result.
    Once(usize, TypeId),
    Pass,
    Action,
    /// What is inside the layer at this position, in this pass.
    Inside(Option<FrameId>, u32),
    /// This closure, as called from this frame and step.
    Closure(ClosureId, FrameId, Place),
}

impl SharedLog {
    /// No code of a user's may run under this lock, not even a destructor.
    pub(super) fn lock(&self) -> MutexGuard<'_, Log> {
        self.0.get_or_init(|| Lock::new(Log::new())).lock()
    }

    /// Like [`lock`](Self::lock), if anything has been written.
    pub(super) fn get(&self) -> Option<MutexGuard<'_, Log>> {
        self.0.get().map(Lock::lock)
    }

    /// Gives the default if nothing has been written.
    pub(super) fn read<T: Default>(&self, look: impl FnOnce(&mut Log) -> T) -> T {
        self.get().map(|mut log| look(&mut log)).unwrap_or_default()
    }
}

impl Log {
    fn new() -> Self {
        let mut log = Self {
            // Enough for a page with a session, layouts and hand-offs.
            entries: Vec::with_capacity(24),
            latest: BTreeMap::new(),
            has_marks: false,
            action_end: 0,
            last_rewrite: None,
        };
        log.open(FrameId::default(), Place::default(), Opened::Call, None);
        log
    }

    pub(super) fn write(&mut self, parent: FrameId, place: Place, note: Note) -> FrameId {
        let topic = note.data().map(|value| Topic::Data((**value).type_id()));
        self.append(parent, place, Item::Note(note), topic)
    }

    /// An attempt marks the one before it on its topic as retried.
    pub(super) fn open(
        &mut self,
        parent: FrameId,
        place: Place,
        kind: Opened,
        topic: Option<Topic>,
    ) -> FrameId {
        let is_attempt = matches!(kind, Opened::Attempt { .. } | Opened::Pass(_));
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

    fn append(
        &mut self,
        parent: FrameId,
        place: Place,
        item: Item,
        topic: Option<Topic>,
    ) -> FrameId {
        let id = FrameId(self.entries.len() as u32);
        let earlier = topic.and_then(|topic| self.latest.insert(topic, id));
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
        while let Some(id) = next {
            self.mark(id, |frame| frame.failure = frame.failure.max(Some(failure)));
            next = self.entry(id).earlier;
        }
    }

    fn mark(&mut self, id: FrameId, mark: impl FnOnce(&mut Frame)) {
        if let Item::Frame(frame) = &mut self.entry_mut(id).item {
            mark(frame);
            self.has_marks = true;
        }
    }

    /// Puts what the action wrote after all that has been written so far, whichever attempt ran it.
    pub(super) fn take_up_action(&mut self) {
        self.action_end = self.entries.len();
    }

    pub(super) fn take_slot(&mut self, id: FrameId) -> Option<AnyBox> {
        match self.entry_mut(id).kind_mut()? {
            Opened::Slot(result) => result.take(),
            _ => None,
        }
    }

    pub(super) fn entry(&self, id: FrameId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    pub(super) fn entry_mut(&mut self, id: FrameId) -> &mut Entry {
        &mut self.entries[id.0 as usize]
    }

    /// The entries from `first` on.
    pub(super) fn since(&self, first: FrameId) -> impl DoubleEndedIterator<Item = FrameId> + use<> {
        (first.0..self.entries.len() as u32).map(FrameId)
    }

    /// From this frame out to the root.
    pub(super) fn around(&self, id: FrameId) -> impl Iterator<Item = FrameId> {
        let parent = |id: &FrameId| (*id != FrameId::default()).then(|| self.entry(*id).parent);
        successors(Some(id), parent)
    }

    /// The entries on a topic, the last first.
    pub(super) fn on(&self, topic: Topic) -> impl Iterator<Item = FrameId> {
        successors(self.latest.get(&topic).copied(), |id| {
            self.entry(*id).earlier
        })
    }

    /// The last entry on each of these topics.
    pub(super) fn latest(
        &self,
        topics: impl RangeBounds<Topic>,
    ) -> impl Iterator<Item = (Topic, FrameId)> {
        self.latest.range(topics).map(|(topic, id)| (*topic, *id))
    }

    /// Those that layers around the router began, the last first.
    pub(super) fn passes(&self) -> impl Iterator<Item = Option<Arc<Pass>>> {
        self.on(Topic::Pass)
            .filter_map(|id| match self.entry(id).kind()? {
                Opened::Pass(pass) => Some(pass.clone()),
                _ => None,
            })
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

    pub(super) fn kind_mut(&mut self) -> Option<&mut Opened> {
        match &mut self.item {
            Item::Note(_) => None,
            Item::Frame(frame) => Some(&mut frame.kind),
        }
    }
}
