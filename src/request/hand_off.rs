//! What steps hand off from a server to a browser.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tower::BoxError;

use super::{NavigationRequest, Note};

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
        let user = self.last_note(|by, note| {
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
        let log = self.log().get();
        let view = log.as_ref().map(|log| log.view(self.own_pass()));
        let mut found = Vec::<(_, _, &str)>::new();
        for (by, note) in view.iter().flat_map(|view| view.notes()) {
            match note {
                Note::HandOff { key, json } => {
                    found.retain(|(_, other, _)| other != key);
                    found.push((by, *key, json));
                }
                Note::ShowFailed => found.retain(|(other, ..)| *other != by),
                _ => {}
            }
        }
        write(
            found
                .into_iter()
                .map(|(_, key, json)| (key, json))
                .collect(),
        )
    }
}
