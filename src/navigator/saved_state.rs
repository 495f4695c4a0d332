//! Values of the app's own, saved for a URL as JSON.

use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tower::BoxError;

use super::Navigator;
use crate::location::Location;
use crate::platform::{MaybeSend, MaybeSync};
use crate::saved::{Field, STATE};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Navigator<V> {
    /// Saves a value for a URL, to be [restored](Self::saved_state) on return and on reload.
    ///
    /// # Errors
    ///
    /// If the value cannot be written as JSON, more than 64 KiB would be saved for the URL, or the
    /// store is full or disabled.
    pub fn save_state<T: Serialize + ?Sized>(
        &self,
        location: &Location,
        key: &str,
        value: &T,
    ) -> Result<(), BoxError> {
        let field = Field::new(STATE, key, serde_json::to_string(value)?);
        self.0.saved.lock().write(location, field, None)
    }

    /// Like [`save_state`](Self::save_state), for a value that expires after `lifetime`, whatever else
    /// is saved for the URL.
    ///
    /// # Errors
    ///
    /// As for `save_state`.
    pub fn save_state_for<T: Serialize + ?Sized>(
        &self,
        location: &Location,
        key: &str,
        value: &T,
        lifetime: Duration,
    ) -> Result<(), BoxError> {
        let field = Field::new(STATE, key, serde_json::to_string(value)?);
        self.0.saved.lock().write(location, field, Some(lifetime))
    }

    /// The value saved for a URL, unless it has expired, is corrupt or is not a `T`.
    pub fn saved_state<T: DeserializeOwned>(&self, location: &Location, key: &str) -> Option<T> {
        let saved = self.0.saved.lock().read(location, STATE);
        serde_json::from_str(&saved.into_iter().find(|(own, _)| own == key)?.1).ok()
    }
}
