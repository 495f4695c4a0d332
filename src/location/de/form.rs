//! Finding all that is wrong with a form, though serde stops at the first fault.
//!
//! After each fault the form is read again, with a stand-in for that field. So in the end there is
//! also a value for an app's own checks to look at.

use serde::de::{DeserializeOwned, Deserializer};

use super::input::Input;
use super::{Field, FieldError, Fields, Pair, Readable, group};

/// Gives `report` each field at fault, or `None` for the whole form, with a sentence for the visitor.
///
/// If there were faults, the value has stand-ins in it. There is none if a type refused its stand-in.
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
    /// The fields whose types refused a stand-in.
    dropped: Vec<&'a str>,
    has_faults: bool,
}

struct Entry<'a> {
    field: Field<'a>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Sent,
    Absent,
    StandIn,
}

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
            let (whole, items, state) = (None, Vec::new(), State::Absent);
            let field = Field { name, whole, items };
            self.entries.insert(0, Entry { field, state });
            return Some(());
        };

        // The fields that have been read go last, so that many faults take no longer than one.
        self.entries.rotate_left(index);
        match std::mem::replace(&mut self.entries[0].state, State::StandIn) {
            State::StandIn => self.dropped.push(self.entries.remove(0).field.name),
            State::Sent | State::Absent => report(Some(name), error.reason),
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
            State::StandIn => Input::StandIn,
        }
    }
}
