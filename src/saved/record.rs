//! The stored form of what is saved for one URL.
//!
//! It is form-encoded, so that an app with no state of its own needs no JSON parser:
//!
//! ```text
//! version=1&expires=MILLISECONDS&view.SLOT=VIEW&state.KEY=JSON&until.MILLISECONDS.state.KEY=JSON&end=
//! ```
//!
//! A field with an expiry of its own has it in its name. So a release that knows only `expires` passes
//! that field over, and never shows it late.

const VERSION: &str = "1";
const UNTIL: &str = "until.";

#[derive(Default)]
pub(super) struct Record {
    /// For the fields that have no expiry of their own. Like those, it counts from the Unix epoch.
    pub(super) expires: u64,
    pub(super) fields: Vec<Field>,
}

pub(crate) struct Field {
    /// With the prefix of its kind.
    pub(super) name: String,
    pub(super) value: String,
    pub(super) expires: Option<u64>,
}

impl Field {
    pub(crate) fn new(kind: &str, name: &str, value: String) -> Self {
        Self {
            name: format!("{kind}{name}"),
            value,
            expires: None,
        }
    }

    fn parse(name: &str, value: String) -> Self {
        let own = name.strip_prefix(UNTIL).and_then(|it| it.split_once('.'));
        let own = own.and_then(|(time, name)| Some((time.parse().ok()?, name)));
        Self {
            name: own.map_or(name, |it| it.1).to_owned(),
            value,
            expires: own.map(|it| it.0),
        }
    }
}

impl Record {
    /// Leaves out the fields that have expired by `now`.
    pub(super) fn parse(text: &str, now: u64) -> Option<Self> {
        let mut pairs = form_urlencoded::parse(text.as_bytes()).into_owned();
        let mut expect = |name| Some(pairs.next().filter(|(own, _)| own == name)?.1);
        expect("version").filter(|version| version == VERSION)?;
        let expires = expect("expires")?.parse().ok()?;
        let mut fields = Vec::from_iter(pairs.map(|(name, value)| Field::parse(&name, value)));
        // Without the last field, the text was cut short.
        fields.pop().filter(|field| field.name == "end")?;
        fields.retain(|field| field.expires.unwrap_or(expires) > now);
        Some(Self { expires, fields })
    }

    pub(super) fn write(&self) -> String {
        let mut text = form_urlencoded::Serializer::new(String::new());
        text.append_pair("version", VERSION)
            .append_pair("expires", &self.expires.to_string());
        for field in &self.fields {
            match field.expires {
                Some(time) => {
                    text.append_pair(&format!("{UNTIL}{time}.{}", field.name), &field.value)
                }
                None => text.append_pair(&field.name, &field.value),
            };
        }
        text.append_pair("end", "").finish()
    }
}

/// Whether a later release wrote this, in which case it is not for this one to clear away.
pub(super) fn is_newer(text: &str) -> bool {
    let version = text
        .strip_prefix("version=")
        .and_then(|rest| rest.split('&').next());
    version.is_some_and(|version| version != VERSION && version.parse::<u64>().is_ok())
}
