//! What is saved for each URL. Its key in the store is `tower-nav:` and the URL without its fragment.

use std::time::Duration;

use tower::BoxError;

use crate::location::Location;

mod record;
mod store;

pub(crate) use record::Field;
use record::{Record, is_newer};
pub use store::{MemoryStore, Store};

const PREFIX: &str = "tower-nav:";
const MAX_ENTRY_SIZE: usize = 64 * 1024;
pub(crate) const VIEW: &str = "view.";
#[cfg(feature = "serde")]
pub(crate) const STATE: &str = "state.";

pub(crate) struct Saved {
    pub(crate) store: Box<dyn Store>,
    pub(crate) lifetime: Duration,
    pub(crate) max_entries: usize,
}

fn key(location: &Location) -> String {
    format!("{PREFIX}{}", location.without_fragment())
}

impl Saved {
    /// The names and values of the fields of a kind, without its prefix.
    pub(crate) fn read(&self, location: &Location, kind: &str) -> Vec<(String, String)> {
        let fields = self.record(location).fields.into_iter();
        fields
            .filter_map(|it| Some((it.name.strip_prefix(kind)?.to_owned(), it.value)))
            .collect()
    }

    pub(crate) fn write(
        &mut self,
        location: &Location,
        mut field: Field,
        lifetime: Option<Duration>,
    ) -> Result<(), BoxError> {
        field.expires = lifetime.map(|it| self.time_after(it));
        let name = field.name.clone();
        self.put(
            location,
            &name,
            Some(field).filter(|_| lifetime != Some(Duration::ZERO)),
        )
    }

    pub(crate) fn field(&self, location: &Location, name: &str) -> Option<Field> {
        self.record(location)
            .fields
            .into_iter()
            .find(|it| it.name == name)
    }

    fn record(&self, location: &Location) -> Record {
        let text = self.store.get(&key(location)).unwrap_or_default();
        Record::parse(&text, self.time_after(Duration::ZERO)).unwrap_or_default()
    }

    /// `None` removes the field. Its name has the prefix of its kind.
    pub(crate) fn put(
        &mut self,
        location: &Location,
        name: &str,
        field: Option<Field>,
    ) -> Result<(), BoxError> {
        let (key, mut record) = (key(location), self.record(location));
        record.fields.retain(|it| it.name != name);
        record.fields.extend(field);
        if record.fields.is_empty() {
            if self.store.get(&key).is_some_and(|text| !is_newer(&text)) {
                self.store.remove(&key);
            }
            return Ok(());
        }
        record.expires = self.time_after(self.lifetime);
        let text = record.write();
        if text.len() > MAX_ENTRY_SIZE {
            let name = name.split_once('.').map_or(name, |it| it.1);
            return Err(format!(
                "with `{name}`, more than {MAX_ENTRY_SIZE} bytes would be saved for {location}"
            )
            .into());
        }
        self.make_room(&key);
        self.store.set(&key, &text)
    }

    /// In milliseconds since the Unix epoch.
    fn time_after(&self, delay: Duration) -> u64 {
        let time = self.store.now().saturating_add(delay);
        let whole = time.as_secs().saturating_mul(1000);
        whole.saturating_add(time.subsec_millis().into())
    }

    /// Removes what is corrupt or expired, and then the oldest entries until one more fits.
    fn make_room(&mut self, own_key: &str) {
        let now = self.time_after(Duration::ZERO);
        let mut others = Vec::new();
        for key in self
            .store
            .keys()
            .into_iter()
            .filter(|key| key.starts_with(PREFIX) && key != own_key)
        {
            let text = self.store.get(&key).unwrap_or_default();
            match Record::parse(&text, now) {
                Some(record) if !record.fields.is_empty() => others.push((record.expires, key)),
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
