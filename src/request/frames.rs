//! A handle's frame in the log: opening one, and marking it.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;
use super::log::{Failure, FrameId, Kind, Log, Opened, Topic};
use super::place::{Depth, Place};
use crate::platform::AnyBox;

/// Identifies a closure that was made a service, and its clones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ClosureId(NonZeroU32);

impl ClosureId {
    pub(crate) fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        Self(NonZeroU32::MIN.saturating_add(NEXT.fetch_add(1, Ordering::Relaxed)))
    }
}

impl NavigationRequest {
    #[inline(always)]
    pub(super) fn open(mut self, kind: Opened, topic: Option<Topic>) -> Self {
        let frame = self
            .log()
            .lock(topic)
            .open(self.frame, self.place, kind, topic);
        self.frame = frame;
        self
    }

    pub(crate) fn open_call(self) -> Self {
        self.open(Opened::Call, None)
    }

    /// Says that no retry is going to repeat the work of this handle's frame.
    pub(crate) fn keep_through_retries(&self) {
        self.set_kind(Opened::Kept);
    }

    fn set_kind(&self, new: Opened) {
        if let Some(kind) = self.log().lock(None).entry_mut(self.frame).kind_mut() {
            *kind = new;
        }
    }

    pub(crate) fn open_action(self) -> Self {
        self.open(Opened::Action, Some(Topic::All(Kind::Action)))
    }

    /// A layer on a step retries it without telling anybody. So when one frame calls a closure again,
    /// that is taken for a retry.
    pub(crate) fn open_closure(mut self, closure: ClosureId) -> Self {
        let mut log = self.log().lock(None);
        // A layer between the retry and the closure may call `with_data` each time.
        let caller = log
            .around(self.frame)
            .find(|it| log.entry(*it).kind().is_some());
        let topic = caller.map(|caller| Topic::Closure(closure, caller, self.place));
        let frame = log.open(self.frame, self.place, Opened::Attempt, topic);
        drop(log);
        self.frame = frame;
        self
    }

    /// Begins an attempt at what is inside the layer that has this handle.
    pub(crate) fn open_inside(self) -> Self {
        let topic = self.inside_topic();
        self.pass().set_answered(Place::ROUTER);
        self.open(Opened::Attempt, Some(topic))
    }

    fn inside_topic(&self) -> Topic {
        Topic::Inside(self.pass().frame(), self.place.position)
    }

    /// For a layer's handle, that of its last attempt if that gave no page.
    pub(crate) fn unanswered_inside(&self) -> Option<Self> {
        if self.pass().has_answered(self.place) {
            return None;
        }
        let frame = self.log().read(|log| log.on(self.inside_topic()).next())?;
        // One from before this handle's frame was made in an earlier attempt of an outer layer.
        (frame > self.frame).then(|| self.in_frame(frame))
    }

    pub(super) fn in_frame(&self, frame: FrameId) -> Self {
        Self {
            frame,
            ..self.clone()
        }
    }

    /// A handle with the data that enclosed the inside of the level at `depth`, for what runs when the
    /// layers have returned: a layout's show, a handler or a hook.
    pub(crate) fn inside(&self, depth: Depth) -> Self {
        if !self.has_notes(Kind::Enclosing) {
            return self.clone();
        }
        let attempt = self.read(|view| {
            let pass = self.pass().frame();
            let layers = view.log.latest().filter_map(|(topic, attempt)| {
                matches!(topic, Topic::Inside(own, _) if own == pass).then_some(attempt)
            });
            let around = layers.filter(|it| view.log.entry(*it).place.depth <= depth);
            around.filter(|it| view.survives(*it)).max()
        });
        self.in_frame(attempt.unwrap_or(self.frame))
    }

    pub(crate) fn fail(&self, failure: Failure) {
        self.log().lock(None).fail(self.frame, failure);
    }

    pub(crate) fn open_slot(self) -> Self {
        self.open(Opened::Slot(None), Some(Topic::All(Kind::Slot)))
    }

    /// Whether this handle's frame still counts.
    pub(crate) fn survives(&self) -> bool {
        self.read(|view| view.survives(self.frame))
    }

    /// Leaves the result of this handle's slot for the page.
    pub(crate) fn give_slot(&self, result: AnyBox) {
        if self.pass().is_running() {
            self.set_kind(Opened::Slot(Some(result)));
        }
    }

    /// Takes the results of the slots that survive.
    #[inline]
    pub(crate) fn take_slots(&self) -> Vec<(Place, AnyBox)> {
        let survives = |log: &Log, id| log.view(self.own_pass()).survives(id);
        let log = self.log().with_kind(Kind::Slot);
        log.map(|mut log| log.take_slots(survives))
            .unwrap_or_default()
    }
}

/// Marks a frame as [unfinished](Failure::Unfinished) if it is dropped before it succeeds.
pub(crate) struct Unfinished<'a>(pub(crate) &'a NavigationRequest);

impl Unfinished<'_> {
    pub(crate) fn succeed(self) {
        std::mem::forget(self);
    }
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        self.0.fail(Failure::Unfinished);
    }
}
