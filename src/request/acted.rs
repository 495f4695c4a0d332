//! The end of an action, and what becomes of all that it wrote.

use std::sync::Arc;

use tower::BoxError;

use super::log::{Failure, Kind, Opened, Topic};
use super::{NavigationRequest, Note, Part};
use crate::error::panic::contain_hook;
use crate::error::{Ending, Invalid, Redirect, SharedError};
use crate::platform::{Lock, MaybeSend};

/// What an action and its layers gave, and what they wrote.
pub(crate) struct Acted {
    pub(crate) result: Result<Redirect, SharedError>,
    notes: Vec<Note>,
}

impl Acted {
    /// The error, unless it is a refused form, a redirect or a cancel.
    pub(crate) fn failure(&self) -> Option<&SharedError> {
        let error = self.result.as_ref().err()?;
        (Ending::of(&**error).is_failure() && Invalid::find(&**error).is_none()).then_some(error)
    }
}

impl NavigationRequest {
    /// From an action, runs `hook` once all the [layers around it](crate::Scope::action_layer) have
    /// ended: after a transaction's commit, say. Anywhere else it runs at once.
    ///
    /// It does not run if the action succeeds and a layer then fails, or if the action is repeated.
    pub fn after_action(&self, hook: impl FnOnce() + MaybeSend + 'static) {
        let running = self.post().and_then(|post| post.action.as_ref());
        if !matches!(self.place.part, Part::Action(_)) || running.is_none_or(|it| it.is_done()) {
            return hook();
        }
        let hook = Lock::new(Some(hook));
        let run = move || hook.take().into_iter().for_each(|hook| hook());
        self.write(Note::AfterAction(Arc::new(run)));
    }

    /// Says that what is inside an action's layer has succeeded in this handle's frame.
    pub(crate) fn mark_success(self) {
        self.open(Opened::Call, Some(Topic::Success));
    }

    /// For the handle in the action's own frame.
    pub(crate) fn end_action(&self, result: Result<Redirect, BoxError>) -> Acted {
        if result.is_err() {
            let mut log = self.log().lock(None);
            let marks = log.on(Topic::Success);
            for frame in Vec::from_iter(marks.filter_map(|it| log.around(it).nth(1))) {
                log.fail(frame, Failure::Undone);
            }
        }
        let notes = self.notes_of_frame();
        for note in &notes {
            if let Note::AfterAction(hook) = note {
                contain_hook(&**hook);
            }
        }
        let result = result.map_err(Into::into);
        Acted { result, notes }
    }

    /// Writes again what the action wrote, if an earlier attempt ran it. So that comes after what the
    /// filters have written since.
    pub(crate) fn take_up(&self, acted: &Acted) {
        let is_own = self.log().read(|log| {
            let action = log.on(Topic::All(Kind::Action)).next();
            action.is_some_and(|it| log.around(it).nth(1) == Some(self.frame))
        });
        if !is_own {
            let nav = self.clone().open_action();
            acted.notes.iter().for_each(|note| nav.write(note.clone()));
        }
    }
}
