//! What the steps of one navigation have written, and who wrote it.
//!
//! Knowing the author lets an error page drop what the failed route wrote, and lets a fetch that
//! is skipped (it was preloaded, or its layout is kept) still leave what it wrote before.

use http::{HeaderName, HeaderValue, StatusCode};

use super::stay::Entered;
use super::{Cursor, Role};
use crate::error::panic::contain_hook;
use crate::platform::used::{Hooks, List, Slots, States};
use crate::platform::{AnyArc, AnyBox, dyn_send};
use crate::{Ending, NavigationRequest};

#[derive(Clone)]
pub(crate) enum Note {
    Data(AnyArc),
    LayoutData(AnyArc),
    Metadata(AnyArc),
    Status(StatusCode),
    Header {
        name: HeaderName,
        value: HeaderValue,
        append: bool,
    },
    #[cfg(feature = "serde")]
    HandOff {
        key: &'static str,
        json: String,
    },
    /// What a layout's fetch gave. `reusable` is false for the stand-in after an optional one failed.
    Fetched {
        value: AnyArc,
        reusable: bool,
    },
}

pub(crate) type FinishHook = Box<dyn_send!(FnOnce(Ending))>;

#[derive(Default)]
pub(crate) struct Journal {
    pub(crate) notes: Vec<(Cursor, Note)>,
    pub(crate) finish_hooks: List<Hooks, FinishHook>,
    /// The stays that the navigation has entered, from the root inward.
    pub(crate) entered: List<States, Entered>,
    /// What each slot's steps gave, as a `Filled<V>`.
    pub(crate) slots: List<Slots, (Cursor, AnyBox)>,
    /// On an error page, how many levels it is shown inside.
    pub(crate) visible: Option<u16>,
    /// The request that last took this one's place.
    pub(super) heir: Option<NavigationRequest>,
}

/// A request that no router has had is never finished, so it ends with its last handle.
impl Drop for Journal {
    fn drop(&mut self) {
        while let Some(hook) = self.finish_hooks.edit(Vec::pop) {
            contain_hook(|| hook(Ending::Dropped));
        }
    }
}

impl Journal {
    /// Passes what was set up outside the router to the request that takes this one's place.
    pub(super) fn hand_down(&mut self, heir: &mut Self, with_hooks: bool) {
        heir.notes
            .extend(self.notes.iter().filter(|(by, _)| by.next == 0).cloned());
        if with_hooks {
            heir.finish_hooks = std::mem::take(&mut self.finish_hooks);
        }
    }

    pub(crate) fn notes_by(&self, level: u16, role: Role) -> Vec<Note> {
        let own = self
            .notes
            .iter()
            .filter(|(by, _)| (by.level, by.role) == (level, role));
        own.map(|(_, note)| note.clone()).collect()
    }

    /// The data that the layout of `level` is shown with.
    pub(crate) fn fetched(&self, level: u16) -> Option<AnyArc> {
        self.notes.iter().rev().find_map(|(by, note)| match note {
            Note::Fetched { value, .. } if by.level == level => Some(value.clone()),
            _ => None,
        })
    }

    /// Forgets all but the typed data from operations after `next`, and returns it to be dropped.
    pub(super) fn rewind(&mut self, next: u32) -> impl Default + use<> {
        let doomed = |by: &Cursor, note: &Note| by.next > next && !matches!(note, Note::Data(_));
        let notes = self.remove(&doomed);
        let slots: Vec<_> = self
            .slots
            .edit(|slots| slots.extract_if(.., |(by, _)| by.next > next).collect());
        (notes, slots)
    }

    /// Forgets what levels from `failed` inward meant for the response, and returns it to be
    /// dropped. Typed data stays, for the handlers; so do the headers of scopes, such as the
    /// `WWW-Authenticate` of a guard that refuses.
    pub(crate) fn discard(&mut self, failed: u16, route: u16) -> Vec<(Cursor, Note)> {
        let doomed = |by: &Cursor, note: &Note| match note {
            Note::Data(_) => false,
            Note::Status(_) => true,
            Note::Header { .. } => by.level >= route,
            _ => by.level >= failed && by.next != 0,
        };
        self.remove(&doomed)
    }

    fn remove(&mut self, is_doomed: &dyn Fn(&Cursor, &Note) -> bool) -> Vec<(Cursor, Note)> {
        let mut removed = Vec::new();
        for entry in std::mem::take(&mut self.notes) {
            let list = if is_doomed(&entry.0, &entry.1) {
                &mut removed
            } else {
                &mut self.notes
            };
            list.push(entry);
        }
        removed
    }
}
