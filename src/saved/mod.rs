//! What is saved for each URL, and its stored form.
//!
//! The key is `tower-nav:` and the URL without its fragment. The value is form-encoded, so that an
//! app with no state of its own needs no JSON parser:
//!
//! ```text
//! version=1&expires=MILLISECONDS&view.SLOT=VIEW&state.KEY=JSON&end=
//! ```

use std::time::Duration;

use tower::BoxError;

use crate::location::Location;

mod store;

pub use store::{MemoryStore, Store};

const PREFIX: &str = "tower-nav:";
const VERSION: &str = "1";
const MAX_ENTRY_SIZE: usize = 64 * 1024;
pub(crate) const VIEW: &str = "view.";
#[cfg(feature = "serde")]
pub(crate) const STATE: &str = "state.";

pub(crate) struct Saved {
    pub(crate) store: Box<dyn Store>,
    pub(crate) lifetime: Duration,
    pub(crate) max_entries: usize,
}

type Fields = Vec<(String, String)>;

struct Record {
    expires: u64,
    fields: Fields,
}

impl Record {
    fn parse(text: &str) -> Option<Self> {
        let mut pairs = form_urlencoded::parse(text.as_bytes()).into_owned();
        let mut expect = |name| {
            pairs
                .next()
                .filter(|(own, _)| own == name)
                .map(|(_, value)| value)
        };
        expect("version").filter(|version| version == VERSION)?;
        let expires = expect("expires")?.parse().ok()?;
        let mut fields: Vec<_> = pairs.collect();
        // Without the last field, the text was cut short.
        fields.pop().filter(|(name, _)| name == "end")?;
        Some(Self { expires, fields })
    }

    fn write(&self) -> String {
        form_urlencoded::Serializer::new(String::new())
            .append_pair("version", VERSION)
            .append_pair("expires", &self.expires.to_string())
            .extend_pairs(&self.fields)
            .append_pair("end", "")
            .finish()
    }
}

/// Whether a later release wrote this, in which case it is not for this one to clear away.
fn is_newer(text: &str) -> bool {
    let version = text
        .strip_prefix("version=")
        .and_then(|rest| rest.split('&').next());
    version.is_some_and(|version| version != VERSION && version.parse::<u64>().is_ok())
}

fn key(location: &Location) -> String {
    format!("{PREFIX}{}", location.without_fragment())
}

fn millis(time: Duration) -> u64 {
    time.as_secs()
        .saturating_mul(1000)
        .saturating_add(time.subsec_millis().into())
}

impl Saved {
    /// The fields of a kind, without its prefix.
    pub(crate) fn read(&self, location: &Location, kind: &str) -> Fields {
        let fields = self.fields(&key(location)).into_iter();
        fields
            .filter_map(|(name, value)| Some((name.strip_prefix(kind)?.to_owned(), value)))
            .collect()
    }

    pub(crate) fn write(
        &mut self,
        location: &Location,
        kind: &str,
        name: &str,
        value: String,
    ) -> Result<(), BoxError> {
        let (key, field) = (key(location), format!("{kind}{name}"));
        let mut fields = self.fields(&key);
        fields.retain(|(own, _)| *own != field);
        fields.push((field, value));

        let expires = millis(self.store.now().saturating_add(self.lifetime));
        let text = Record { expires, fields }.write();
        if text.len() > MAX_ENTRY_SIZE {
            return Err(format!(
                "with `{name}`, more than {MAX_ENTRY_SIZE} bytes would be saved for {location}"
            )
            .into());
        }
        self.make_room(&key);
        self.store.set(&key, &text)
    }

    fn fields(&self, key: &str) -> Fields {
        let record = self.store.get(key).and_then(|text| Record::parse(&text));
        let fresh = record.filter(|record| record.expires > millis(self.store.now()));
        fresh.map(|record| record.fields).unwrap_or_default()
    }

    /// Removes what is corrupt or expired, and then the oldest entries until one more fits.
    fn make_room(&mut self, own_key: &str) {
        let now = millis(self.store.now());
        let mut others = Vec::new();
        for key in self
            .store
            .keys()
            .into_iter()
            .filter(|key| key.starts_with(PREFIX) && key != own_key)
        {
            let text = self.store.get(&key).unwrap_or_default();
            match Record::parse(&text) {
                Some(record) if record.expires > now => others.push((record.expires, key)),
                None if is_newer(&text) => {}
                _ => self.store.remove(&key),
            }
        }
        while others.len() >= self.max_entries
            && let Some(oldest) = (0..others.len()).min_by_key(|&index| others[index].0)
        {
            self.store.remove(&others.remove(oldest).1);
        }
    }
}
