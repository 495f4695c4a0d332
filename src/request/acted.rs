//! The end of an action, and what becomes of all that it wrote.

use std::sync::Arc;

use tower::BoxError;

use super::log::{Failure, Kind, Opened, Topic};
use super::{NavigationRequest, Note, Part};
use crate::error::panic::contain_hook;
use crate::error::{Ending, Invalid, Redirect, SharedError};
use crate::platform::{Lock, MaybeSend};

/// What has become of an action, as its [hooks](NavigationRequest::after_action) are told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ActionEnding {
    /// It succeeded, and so did all of its layers.
    Succeeded,
    /// It failed, refused its form or raised a redirect.
    Failed,
    /// A layer failed after its success, or ran it again. Its cookies and headers are not sent.
    Undone,
}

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
    /// ended: after a transaction's commit, say. Anywhere else it runs at once, as after a success.
    ///
    /// ```
    /// use tower_nav::{ActionEnding, Html, Route};
    ///
    /// let order = Route::show(|_| Html::text("The form")).action(async |nav, ()| {
    ///     nav.after_action(|ending| {
    ///         if ending == ActionEnding::Succeeded {
    ///             println!("Send the receipt now.");
    ///         }
    ///     });
    ///     Ok(())
    /// });
    /// ```
    pub fn after_action(&self, hook: impl FnOnce(ActionEnding) + MaybeSend + 'static) {
        let Some(post) = self.post_for_action().filter(|_| self.is_in_action()) else {
            return hook(ActionEnding::Succeeded);
        };
        if let Some(ending) = post.ending() {
            return hook(ending);
        }
        let hook = Lock::new(Some(hook));
        let run = move |ending| hook.take().into_iter().for_each(|hook| hook(ending));
        self.write(Note::AfterAction(Arc::new(run)));
    }

    pub(crate) fn is_in_action(&self) -> bool {
        matches!(self.place.part, Part::Action(_))
    }

    /// Says that an action, or what is inside one of its layers, has succeeded in this handle's frame.
    pub(crate) fn mark_success(self) {
        self.open(Opened::Call, Some(Topic::Success));
    }

    /// For a handle whose layer has failed. What has succeeded inside it no longer counts.
    pub(crate) fn undo_success(&self) {
        let mut log = self.log().lock(None);
        let is_inside = |mark: &_| log.around(*mark).any(|it| it == self.frame);
        let marks = log.on(Topic::Success).filter(is_inside);
        for frame in Vec::from_iter(marks.filter_map(|it| log.around(it).nth(1))) {
            log.fail(frame, Failure::Undone);
        }
    }

    /// For the handle in the action's own frame.
    pub(crate) fn end_action(&self, result: Result<Redirect, BoxError>) -> Acted {
        if result.is_err() {
            self.undo_success();
        }
        let ending = self
            .post()
            .map_or(ActionEnding::Failed, |it| it.end(result.is_ok()));
        let notes = self.notes_of_frame();
        let all_hooks = self.log().read(|log| {
            let hooks = log.on(Topic::AfterAction);
            Vec::from_iter(hooks.filter_map(|it| log.entry(it).note().cloned()))
        });
        // A hook runs once, so the second round is for those whose notes have not survived.
        for (notes, ending) in [(&notes, ending), (&all_hooks, ActionEnding::Undone)] {
            for note in notes {
                if let Note::AfterAction(hook) = note {
                    contain_hook(|| hook(ending));
                }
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
