//! Finding all that is wrong with a form, though serde stops at the first fault.
//!
//! After each fault the form is read again, with a stand-in for that field. So in the end there is
//! also a value for an app's own checks to look at.

use serde::de::{DeserializeOwned, Deserializer};

use super::input::Input;
use super::{Field, FieldError, Fields, Items, Pair, Readable, group};

/// Gives `report` each field at fault, or `None` for the whole form, with a sentence for the visitor.
///
/// If there were faults, the value has stand-ins in it. There is none if a type refused every stand-in.
pub(crate) fn from_form<T: DeserializeOwned>(
    pairs: &[Pair<'_>],
    report: &mut dyn FnMut(Option<&str>, String),
) -> Option<T> {
    let sent = group(pairs).into_iter().map(|field| Entry {
        field,
        state: State::Sent,
    });
    let mut reading = Reading {
        entries: sent.collect(),
        dropped: Vec::new(),
        has_faults: false,
    };
    loop {
        let (fields, pairs) = (&reading.entries[..], Some(pairs));
        match T::deserialize(Fields { fields, pairs }) {
            Ok(value) => return Some(value),
            Err(error) => reading.get_past(error, report)?,
        }
    }
}

struct Reading<'a> {
    entries: Vec<Entry<'a>>,
    /// The fields whose types refused every stand-in.
    dropped: Vec<&'a str>,
    has_faults: bool,
}

struct Entry<'a> {
    field: Field<'a>,
    state: State,
}

#[derive(Clone, Copy)]
enum State {
    Sent,
    Absent,
    /// With its index in [`STAND_INS`].
    StandIn(usize),
}

/// The texts that are tried in turn for a field at fault. Most types that check their text take one.
const STAND_INS: [&str; 11] = [
    "",
    "example",
    "1",
    "a@example.com",
    "https://example.com/",
    "2000-01-01",
    "00:00:00",
    "2000-01-01T00:00:00",
    "2000-01-01T00:00:00Z",
    "0.0.0.0",
    "00000000-0000-0000-0000-000000000000",
];

impl Reading<'_> {
    /// Changes the entries so that the next reading gets further, if that can be done.
    fn get_past(
        &mut self,
        error: FieldError,
        report: &mut dyn FnMut(Option<&str>, String),
    ) -> Option<()> {
        let Some(name) = error.name.as_deref() else {
            // A rule for the whole form may have been broken by a stand-in.
            if !self.has_faults {
                report(None, error.reason);
            }
            return None;
        };
        let Some(index) = self.entries.iter().position(|it| it.field.name == name) else {
            let name = error.missing.filter(|it| !self.dropped.contains(it))?;
            let (whole, items, state) = (None, Items::Many(Vec::new()), State::Absent);
            let field = Field { name, whole, items };
            self.entries.insert(0, Entry { field, state });
            return Some(());
        };

        // The fields that have been read go last, so that many faults take no longer than one.
        self.entries.rotate_left(index);
        let state = &mut self.entries[0].state;
        match *state {
            State::Sent | State::Absent => {
                report(Some(name), error.reason);
                *state = State::StandIn(0);
            }
            State::StandIn(tried) if tried + 1 < STAND_INS.len() => {
                *state = State::StandIn(tried + 1)
            }
            State::StandIn(_) => self.dropped.push(self.entries.remove(0).field.name),
        }
        self.has_faults = true;
        Some(())
    }
}

impl Readable for Entry<'_> {
    fn field(&self) -> &Field<'_> {
        &self.field
    }

    fn deserializer(&self) -> impl Deserializer<'_, Error = FieldError> {
        match self.state {
            State::Sent => Input::Sent(self.field.value()),
            State::Absent => Input::Absent,
            State::StandIn(index) => Input::StandIn(STAND_INS[index]),
        }
    }
}
