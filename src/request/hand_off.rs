//! The hand-off: what a server embeds in a page, so that the browser need not fetch it again.
//!
//! ```json
//! {"version":1,"url":"/books/7","config":{"shop":{…}},"data":{"book":{…}}}
//! ```

use std::collections::BTreeMap;

use http::StatusCode;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use tower::BoxError;

use super::{NavigationRequest, Note};
use crate::Location;
use crate::platform::log_failure;

const VERSION: &str = "1";

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// The value under `key` in a section. Anything corrupt, or of another version, reads as absent.
pub(crate) fn read<T: DeserializeOwned>(hand_off: &str, section: &str, key: &str) -> Option<T> {
    serde_json::from_str(field(field(hand_off, section)?, key)?)
        .ok()
        .filter(|_| field(hand_off, "version") == Some(VERSION))
}

fn field<'a>(object: &'a str, key: &str) -> Option<&'a str> {
    Some(
        serde_json::from_str::<Object<'a>>(object)
            .ok()?
            .remove(key)?
            .get(),
    )
}

fn push_field(object: &mut String, key: &str, json: &str) {
    if !object.is_empty() {
        object.push(',');
    }
    object.extend([&serde_json::Value::from(key).to_string(), ":", json]);
}

impl NavigationRequest {
    /// What the server handed off under `key`, if it was for this URL.
    pub(crate) fn handed_off<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        let hand_off = self.visit()?.hand_off.as_deref()?;
        let url: String = serde_json::from_str(field(hand_off, "url")?).ok()?;
        let is_ours = Location::parse(&url).ok()?.same_document(self.location());
        is_ours.then(|| read(hand_off, "data", key))?
    }

    /// Notes a step's result for the hand-off.
    pub(crate) fn hand_off(
        &self,
        key: &'static str,
        json: serde_json::Result<String>,
    ) -> Result<(), BoxError> {
        let json = json.map_err(|error| format!("`{key}` cannot be handed off: {error}"))?;
        let mut journal = self.journal().lock();
        let is_same_key = |note: &Note| matches!(note, Note::HandOff { key: it, .. } if *it == key);
        match journal.notes.iter_mut().find(|(_, note)| is_same_key(note)) {
            None => journal
                .notes
                .push((self.cursor(), Note::HandOff { key, json })),
            Some((by, note)) if *by == self.cursor() => *note = Note::HandOff { key, json },
            Some(_) => {
                return Err(format!("two steps hand off `{key}`; give each its own key").into());
            }
        }
        Ok(())
    }

    /// The JSON to embed in this navigation's page, if there is anything to hand off.
    pub(crate) fn write_hand_off(&self) -> Option<String> {
        let settings = &self.matched()?.table.settings;
        let mut config = String::new();
        for public in settings
            .config
            .iter()
            .filter_map(|config| config.public.as_ref())
        {
            push_field(&mut config, public.key, &public.json);
        }

        let (mut data, mut left_out) = (String::new(), Vec::new());
        let mut room = settings.max_hand_off_size;
        self.read(|journal| {
            for (_, note) in &journal.notes {
                let Note::HandOff { key, json } = note else {
                    continue;
                };
                if json.len() <= room {
                    room -= json.len();
                    push_field(&mut data, key, json);
                } else {
                    left_out.push(*key);
                }
            }
        });
        for key in left_out {
            let limit = settings.max_hand_off_size;
            let why = format!(
                "`{key}` is left out of the hand-off, which would pass {limit} bytes; the browser \
                 will fetch it"
            );
            log_failure(
                StatusCode::INTERNAL_SERVER_ERROR,
                self.location().path(),
                &why,
            );
        }

        (!config.is_empty() || !data.is_empty()).then(|| {
            let url = serde_json::Value::from(self.location().as_str());
            format!(
                r#"{{"version":{VERSION},"url":{url},"config":{{{config}}},"data":{{{data}}}}}"#
            )
        })
    }
}
