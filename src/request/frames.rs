//! A handle's frame in the log: opening one, marking it, and writing and reading from it.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};

use super::NavigationRequest;
use super::log::{Failure, FrameId, Opened, SharedLog, Topic, View};
use super::note::Note;
use super::place::Place;
use crate::platform::AnyBox;

/// Identifies a closure that was made a service, and its clones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
        self.log().lock().write(self.frame, self.place, note);
    }

    /// Looks at what survives. No code of a user's may run in `look`.
    pub(super) fn read<T: Default>(&self, look: impl FnOnce(View<'_>) -> T) -> T {
        self.log().read(|log| look(log.view(self.own_pass())))
    }

    pub(super) fn own_pass(&self) -> Option<FrameId> {
        let is_inside = !self.place.is_outside_router();
        self.pass().frame().filter(|_| is_inside)
    }

    /// Visits the notes that survive, in order. No code of a user's may run in `visit`.
    pub(crate) fn for_each_note(&self, mut visit: impl FnMut(Place, &Note)) {
        self.read(|view| view.notes().for_each(|(by, note)| visit(by, note)));
    }

    /// Like [`for_each_note`](Self::for_each_note), for the last that `pick` takes.
    pub(crate) fn last_note<T>(&self, pick: impl Fn(Place, &Note) -> Option<T>) -> Option<T> {
        self.read(|view| view.notes().rev().find_map(|(by, note)| pick(by, note)))
    }

    /// What has been written in this handle's frame, to be written again where that work is skipped.
    pub(crate) fn notes_of_frame(&self) -> Vec<Note> {
        self.read(|view| view.notes_under(self.frame))
    }

    pub(super) fn open(mut self, kind: Opened, topic: Option<Topic>) -> Self {
        let frame = self.log().lock().open(self.frame, self.place, kind, topic);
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
        if let Some(kind) = self.log().lock().entry_mut(self.frame).kind_mut() {
            *kind = new;
        }
    }

    pub(crate) fn open_action(self) -> Self {
        self.open(Opened::Action, Some(Topic::Action))
    }

    /// A layer on a step retries it without telling anybody. So when one frame calls a closure again,
    /// that is taken for a retry.
    pub(crate) fn open_closure(mut self, closure: ClosureId) -> Self {
        let mut log = self.log().lock();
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
    pub(crate) fn inside(&self, depth: u16) -> Self {
        let attempt = self.read(|view| {
            let pass = self.pass().frame();
            let layers = Topic::Inside(pass, 0)..=Topic::Inside(pass, u32::MAX);
            let layers = view.log.latest(layers).map(|(_, attempt)| attempt);
            let around = layers.filter(|it| view.log.entry(*it).place.depth <= depth);
            around.filter(|it| view.survives(*it)).max()
        });
        Self {
            frame: attempt.unwrap_or(self.frame),
            ..self.clone()
        }
    }

    pub(crate) fn fail(&self, failure: Failure) {
        self.log().lock().fail(self.frame, failure);
    }

    pub(crate) fn open_slot(self) -> Self {
        self.open(Opened::Slot(None), None)
    }

    /// Whether this handle's frame still counts.
    pub(crate) fn survives(&self) -> bool {
        self.read(|view| view.survives(self.frame))
    }

    /// Leaves the result of this handle's slot for the page.
    pub(crate) fn give_slot(&self, result: AnyBox) {
        if !self.has_ended() {
            self.set_kind(Opened::Slot(Some(result)));
        }
    }

    /// Takes the results of the slots that survive.
    pub(crate) fn take_slots(&self) -> Vec<(Place, AnyBox)> {
        self.log().read(|log| {
            let mut results = Vec::new();
            for id in log.since(FrameId::default()) {
                let is_slot = matches!(log.entry(id).kind(), Some(Opened::Slot(Some(_))));
                if is_slot && log.view(self.own_pass()).survives(id) {
                    results.extend(log.take_slot(id).map(|it| (log.entry(id).place, it)));
                }
            }
            results
        })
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
