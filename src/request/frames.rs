//! A handle's frame in the log: opening one, marking it, and writing and reading from it.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;
use super::log::{Failure, FrameId, Kind, Log, Opened, SharedLog, Topic, View};
use super::note::Note;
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

const ATTEMPT: Opened = Opened::Attempt {
    has_answered: false,
};

impl NavigationRequest {
    pub(super) fn log(&self) -> &SharedLog {
        &self.navigation.log
    }

    pub(crate) fn write(&self, note: Note) {
        self.log()
            .lock(note.topic())
            .write(self.frame, self.place, note);
    }

    /// Looks at what survives. No code of a user's may run in `look`.
    pub(super) fn read<T: Default>(&self, look: impl FnOnce(View<'_>) -> T) -> T {
        self.log().read(|log| look(log.view(self.own_pass())))
    }

    pub(super) fn own_pass(&self) -> Option<FrameId> {
        let is_inside = !self.place.is_outside_router();
        self.pass().frame().filter(|_| is_inside)
    }

    /// Whether anything of a kind has been written, whatever has become of it.
    #[inline]
    pub(crate) fn has_notes(&self, kind: Kind) -> bool {
        self.log().has(kind)
    }

    /// What `pick` makes of the notes of a kind that survive, the last first. No code of a user's may
    /// run in it.
    #[inline]
    pub(crate) fn notes<T>(
        &self,
        kind: Kind,
        mut pick: impl FnMut(Place, &Note) -> Option<T>,
    ) -> Vec<T> {
        let Some(log) = self.log().with_kind(kind) else {
            return Vec::new();
        };
        let view = log.view(self.own_pass());
        view.notes_of(kind)
            .filter_map(|(by, note)| pick(by, note))
            .collect()
    }

    /// The first of [`notes`](Self::notes).
    pub(crate) fn last_note<T>(
        &self,
        kind: Kind,
        pick: impl Fn(Place, &Note) -> Option<T>,
    ) -> Option<T> {
        let log = self.log().with_kind(kind)?;
        log.view(self.own_pass())
            .notes_of(kind)
            .find_map(|(by, note)| pick(by, note))
    }

    /// What some steps have written, in order, to be written again where they are skipped.
    pub(crate) fn notes_by(&self, is_wanted: impl Fn(Place) -> bool) -> Vec<Note> {
        self.read(|view| {
            view.notes()
                .filter(|it| is_wanted(it.0))
                .map(|it| it.1.clone())
                .collect()
        })
    }

    /// What has been written in this handle's frame, to be written again where that work is skipped.
    pub(crate) fn notes_of_frame(&self) -> Vec<Note> {
        self.read(|view| view.notes_under(self.frame))
    }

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
        self.set_kind(Opened::State);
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
        let frame = log.open(self.frame, self.place, ATTEMPT, topic);
        drop(log);
        self.frame = frame;
        self
    }

    /// Begins an attempt at what is inside the layer that has this handle.
    pub(crate) fn open_inside(self) -> Self {
        let topic = self.inside_topic();
        self.open(ATTEMPT, Some(topic))
    }

    fn inside_topic(&self) -> Topic {
        Topic::Inside(self.pass().frame(), self.place.position)
    }

    /// Notes that this handle's attempt has given a page.
    pub(crate) fn set_answered(&self) {
        self.set_kind(Opened::Attempt { has_answered: true });
    }

    /// For a layer's handle, that of its last attempt if that gave no page.
    pub(crate) fn unanswered_inside(&self) -> Option<Self> {
        let frame = self.log().read(|log| {
            let last = log.on(self.inside_topic()).next()?;
            let kind = log.entry(last).kind()?;
            matches!(kind, Opened::Attempt { has_answered } if !has_answered).then_some(last)
        })?;
        Some(Self {
            frame,
            ..self.clone()
        })
    }

    /// A handle with the data that enclosed the inside of the level at `depth`, for what runs when the
    /// layers have returned: a layout's show, a handler or a hook.
    pub(crate) fn inside(&self, depth: Depth) -> Self {
        let attempt = self.read(|view| {
            let pass = self.pass().frame();
            let layers = view.log.latest().filter_map(|(topic, attempt)| {
                matches!(topic, Topic::Inside(own, _) if own == pass).then_some(attempt)
            });
            let around = layers.filter(|it| view.log.entry(*it).place.depth <= depth);
            around.filter(|it| view.survives(*it)).max()
        });
        Self {
            frame: attempt.unwrap_or(self.frame),
            ..self.clone()
        }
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
