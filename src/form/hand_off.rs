//! A refused form in the hand-off, so that the browser half makes the page that the server made.
//!
//! It is the fields that the page has read, and then the messages:
//!
//! ```json
//! [[["title",""]],[["title","Give it a title."],[null,"A message for the whole form."]]]
//! ```

use std::sync::atomic::Ordering;

use super::Submission;
use crate::error::Invalid;
use crate::hand_off::Received;
use crate::location::Location;

const KEY: &str = "tower-nav-submission";

impl Submission {
    /// Its key and its JSON, if it was refused.
    pub(crate) fn hand_off(&self) -> Option<(&'static str, String)> {
        let refusal = self.refusal.as_ref()?;
        let fields = self.sent.fields.iter().zip(&refusal.is_read);
        let read = fields.filter(|(_, is_read)| is_read.load(Ordering::Relaxed));
        let read = Vec::from_iter(read.map(|(field, _)| field));
        Some((
            KEY,
            serde_json::to_string(&(read, &refusal.invalid.0)).ok()?,
        ))
    }

    pub(crate) fn handed_off<'a>(received: &'a Received, location: &Location) -> Option<&'a Self> {
        received.kept_data(
            KEY,
            location,
            |(fields, messages): (Vec<(String, String)>, _)| {
                Self::from_iter(fields).refused(Invalid(messages))
            },
        )
    }
}
