//! Finding entries, in a time that does not grow with the rest of the log.

use std::any::TypeId;

use rustc_hash::FxHashMap;

use super::FrameId;
use crate::request::frames::ClosureId;
use crate::request::place::Place;

/// What entries are looked up by.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::request) enum Topic {
    All(Kind),
    Data(TypeId),
    /// The address of the key.
    Once(usize),
    /// What is inside the layer at this position, in this pass.
    Inside(Option<FrameId>, u32),
    /// This closure, as called from this frame and step.
    Closure(ClosureId, FrameId, Place),
    /// The mark in a frame inside an action's layer that has succeeded.
    Success,
    AfterAction,
}

/// Entries that are read together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// Headers, response hooks and failures.
    Head,
    /// What a page takes over: its status, its layout data, and whether it places slots.
    Page,
    ErrorPage,
    Metadata,
    Fetched,
    #[cfg(feature = "serde")]
    HandOff,
    /// What `with_data` writes. It is looked up by its type.
    Enclosing,
    Pass,
    Action,
    Slot,
}

impl Kind {
    pub(super) const COUNT: usize = Self::Slot as usize + 1;
}

/// The last entry on each topic.
#[derive(Default)]
pub(super) struct Index {
    kinds: [Option<FrameId>; Kind::COUNT],
    /// Most pages have no more topics than these, and a search of them is quicker than a hash.
    first: [Option<(Topic, FrameId)>; 8],
    rest: Option<Box<Rest>>,
}

#[derive(Default)]
struct Rest {
    /// Visitors have no say in topics, so a quick hash will do.
    last: FxHashMap<Topic, FrameId>,
    /// Those that [`Index::iter`] gives.
    listed: Vec<Topic>,
}

impl Index {
    /// Gives the entry that was the last.
    #[inline(always)]
    pub(super) fn insert(&mut self, topic: Topic, id: FrameId) -> Option<FrameId> {
        if let Topic::All(kind) = topic {
            return self.kinds[kind as usize].replace(id);
        }
        let mut first = self.first.iter_mut();
        match first.find(|it| it.as_ref().is_none_or(|it| it.0 == topic)) {
            Some(place) => Some(place.replace((topic, id))?.1),
            None => self.insert_among_rest(topic, id),
        }
    }

    fn insert_among_rest(&mut self, topic: Topic, id: FrameId) -> Option<FrameId> {
        let rest = self.rest.get_or_insert_default();
        let earlier = rest.last.insert(topic, id);
        if earlier.is_none() && !matches!(topic, Topic::Closure(..)) {
            rest.listed.push(topic);
        }
        earlier
    }

    #[inline]
    pub(super) fn get(&self, topic: Topic) -> Option<FrameId> {
        if let Topic::All(kind) = topic {
            return self.kinds[kind as usize];
        }
        let mut first = self.first.iter().map_while(Option::as_ref);
        let found = first.find(|it| it.0 == topic).map(|it| &it.1);
        found
            .or_else(|| self.rest.as_ref()?.last.get(&topic))
            .copied()
    }

    /// Those for data, `once` and layers, and at most a few others.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Topic, FrameId)> {
        let rest = self
            .rest
            .iter()
            .flat_map(|rest| rest.listed.iter().map(|topic| (*topic, rest.last[topic])));
        self.first.iter().map_while(|it| *it).chain(rest)
    }
}
