//! Writing notes to the log, and reading those that survive.

use super::log::{FrameId, Kind, SharedLog, View};
use super::{NavigationRequest, Note, Place};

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
}
