//! What steps hand off from a server to a browser.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tower::BoxError;

use super::{Kind, NavigationRequest, Note};

impl NavigationRequest {
    /// On a server, embeds a value in the page as JSON, where the visitor can read all of it. Elsewhere
    /// this does nothing. For a step's result, use [`HandOffLayer`](crate::HandOffLayer).
    ///
    /// # Errors
    ///
    /// If the value cannot be written as JSON, or another step of the page has used the key.
    pub fn hand_off(
        &self,
        key: &'static str,
        value: &(impl Serialize + ?Sized),
    ) -> Result<(), BoxError> {
        if self.http().is_none() {
            return Ok(());
        }
        let json = serde_json::to_string(value);
        let json = json.map_err(|error| format!("`{key}` cannot be handed off: {error}"))?;
        let user = self.last_note(Kind::HandOff, |by, note| {
            matches!(note, Note::HandOff { key: it, .. } if *it == key).then_some(by)
        });
        if user.is_some_and(|it| it != self.place) {
            return Err(format!("two steps hand off `{key}`; give each its own key").into());
        }
        self.write(Note::HandOff { key, json });
        Ok(())
    }

    /// In the browser's first navigation, what the server [handed off](Self::hand_off) under this key.
    /// It is `None` in any other, and if the value is not a `T`.
    pub fn handed_off<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        self.client()?.hand_off()?.data(key, self.location())
    }

    /// Gives `write` the last JSON under each key, but for that of a step whose show has failed.
    pub(crate) fn with_hand_offs<T>(
        &self,
        write: impl FnOnce(Vec<(&'static str, &str)>) -> T,
    ) -> T {
        let Some(log) = self.log().with_kind(Kind::HandOff) else {
            return write(Vec::new());
        };
        let view = log.view(self.own_pass());
        let (mut found, mut unshown) = (Vec::<(&str, &str)>::new(), Vec::new());
        for (by, note) in view.notes_of(Kind::HandOff) {
            match note {
                Note::HandOff { .. } if unshown.contains(&by) => {}
                Note::HandOff { key, .. } if found.iter().any(|it| it.0 == *key) => {}
                Note::HandOff { key, json } => found.push((key, json)),
                Note::ShowFailed => unshown.push(by),
                _ => {}
            }
        }
        found.reverse();
        write(found)
    }
}
