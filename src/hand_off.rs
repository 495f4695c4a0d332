//! The hand-off: what a server embeds in a page, so that the browser need not fetch it again.
//!
//! ```json
//! {"version":1,"url":"/books/7","config":{"shop":{…}},"data":{"book":{…}}}
//! ```

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::location::Location;

const VERSION: &str = "1";

/// Takes keys with their JSON. There is no hand-off if there are none.
pub(crate) fn write(
    url: &Location,
    config: &[(&str, &str)],
    data: &[(&str, &str)],
) -> Option<String> {
    if config.is_empty() && data.is_empty() {
        return None;
    }
    let mut json = format!(
        r#"{{"version":{VERSION},"url":{}"#,
        Value::from(url.as_str())
    );
    for (section, fields) in [("config", config), ("data", data)] {
        json.extend([",\"", section, "\":{"]);
        for (index, (key, value)) in fields.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            json.extend([comma, &Value::from(*key).to_string(), ":", value]);
        }
        json.push('}');
    }
    Some(json + "}")
}

/// A hand-off in a client. Anything corrupt in it, or of another version, reads as absent.
pub(crate) struct Received {
    json: String,
    /// Made on first use, so that an app which hands nothing off downloads no JSON parser.
    parsed: OnceLock<Parsed>,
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
        let parsed = OnceLock::new();
        Self { json, parsed }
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

    fn parsed(&self) -> &Parsed {
        self.parsed
            .get_or_init(|| parse(&self.json).unwrap_or_default())
    }
}

fn parse(json: &str) -> Option<Parsed> {
    let whole: Object = serde_json::from_str(json).ok()?;
    (whole.get("version")?.get() == VERSION).then(|| Parsed {
        url: field(&whole, "url").and_then(|url: String| Location::parse(&url).ok()),
        config: field(&whole, "config").unwrap_or_default(),
        data: field(&whole, "data").unwrap_or_default(),
    })
}

fn field<T: DeserializeOwned>(object: &Object, key: &str) -> Option<T> {
    serde_json::from_str(object.get(key)?.get()).ok()
}
