//! The hand-off: what a server embeds in a page, so that the browser need not fetch it again.
//!
//! ```json
//! {"version":1,"url":"/books/7","config":{"shop":{…}},"data":{"book":{…}}}
//! ```

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use crate::location::Location;
use crate::platform::AnyArc;

mod write;

pub(crate) use write::write;

const VERSION: &str = "1";

/// A hand-off in a client. Anything corrupt in it, or of another version, reads as absent.
pub(crate) struct Received {
    json: String,
    parsed: OnceLock<Parsed>,
    kept: OnceLock<Option<AnyArc>>,
}

#[derive(Default)]
struct Parsed {
    url: Option<Location>,
    config: Object,
    data: Object,
}

type Object = BTreeMap<String, Box<RawValue>>;

impl Received {
    pub(crate) fn new(json: String) -> Self {
        let (parsed, kept) = Default::default();
        Self { json, parsed, kept }
    }

    pub(crate) fn config<T: DeserializeOwned>(&self, key: &str) -> Option<T> {
        field(&self.parsed().config, key)
    }

    /// A step's result, if the hand-off is for this location.
    pub(crate) fn data<T: DeserializeOwned>(&self, key: &str, location: &Location) -> Option<T> {
        let Parsed { url, data, .. } = self.parsed();
        url.as_ref().filter(|url| url.same_document(location))?;
        field(data, key)
    }

    /// Like [`data`](Self::data), for the one value that is made of it once and then lent.
    pub(crate) fn kept_data<T: DeserializeOwned, U: Send + Sync + 'static>(
        &self,
        key: &str,
        location: &Location,
        make: fn(T) -> U,
    ) -> Option<&U> {
        let read = || Some(Arc::new(make(self.data(key, location)?)) as AnyArc);
        self.kept.get_or_init(read).as_ref()?.downcast_ref()
    }

    fn parsed(&self) -> &Parsed {
        self.parsed
            .get_or_init(|| parse(&self.json).unwrap_or_default())
    }
}

fn parse(json: &str) -> Option<Parsed> {
    let whole = object(json)?;
    let section = |key| raw(&whole, key).and_then(object).unwrap_or_default();
    (raw(&whole, "version")? == VERSION).then(|| Parsed {
        url: field(&whole, "url").and_then(|url: String| Location::parse(&url).ok()),
        config: section("config"),
        data: section("data"),
    })
}

fn object(json: &str) -> Option<Object> {
    serde_json::from_str(json).ok()
}

fn raw<'a>(object: &'a Object, key: &str) -> Option<&'a str> {
    Some(object.get(key)?.get())
}

fn field<T: DeserializeOwned>(object: &Object, key: &str) -> Option<T> {
    serde_json::from_str(raw(object, key)?).ok()
}
