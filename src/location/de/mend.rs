//! Changing a node that its type has refused, so that the next reading gets further.
//!
//! A form's node gets a message and a stand-in. So all that is wrong with the form is found, and in the end
//! there is a value for an app's own checks to look at.

use super::FieldError;
use super::input::BLANK;
use super::node::{Content, Node, Pair, Sent};
use crate::location::spellings::respell;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum State {
    #[default]
    Sent,
    /// With the index of another spelling of its text. Past the last, it is as it was sent.
    Respelt(usize),
    /// With its index in [`STAND_INS`].
    StandIn(usize),
    /// Its type has refused every stand-in.
    Dropped,
    /// All that it had was for other fields.
    Forgotten,
}

/// The texts that are tried in turn for a field at fault. Most types that check their text take one.
pub(super) const STAND_INS: [&str; 13] = [
    "",
    "example",
    "1",
    "a@example.com",
    "https://example.com/",
    "2000-01-01",
    "00:00:00",
    "00:00:00.0",
    "2000-01-01T00:00:00",
    "2000-01-01 00:00:00.0",
    "2000-01-01T00:00:00Z",
    "0.0.0.0",
    "00000000-0000-0000-0000-000000000000",
];
const DATES_AND_TIMES: std::ops::RangeInclusive<usize> = 5..=10;

impl Node<'_> {
    /// Tries what does not make a fault of it. False if nothing is left to try.
    pub(super) fn try_again(&mut self, error: &FieldError, is_form: bool) -> bool {
        matches!(self.state, State::Sent | State::Respelt(_))
            && ((is_form && self.add_missing(error))
                || self.rewind()
                || self.respell()
                || self.forget_strangers())
    }

    /// Notes the fault, and goes on to the next stand-in.
    pub(super) fn stand_in(&mut self, error: &FieldError) {
        self.state = match self.state {
            State::StandIn(tried) if tried + 1 < STAND_INS.len() => State::StandIn(tried + 1),
            // A rule for the whole may have been broken by a stand-in.
            State::Sent | State::Respelt(_) if !self.has_faults() => {
                self.fault = Some(error.reason.clone());
                State::StandIn(0)
            }
            _ => State::Dropped,
        };
    }

    /// A browser sends nothing for a box that is not ticked, or a list with nothing chosen.
    fn add_missing(&mut self, error: &FieldError) -> bool {
        let (Some(mut absent), Some(parts)) =
            (error.missing.map(|key| self.absent(key)), &mut self.parts)
        else {
            return false;
        };
        match parts.iter().rfind(|it| it.key == absent.key) {
            Some(part) if part.state == State::Forgotten => _ = absent.retain(|_| false),
            Some(_) => return false,
            None => {}
        }
        self.start = parts.len();
        parts.push(absent);
        true
    }

    /// Has it read in order again. False if it has been, or the order cannot matter.
    pub(super) fn rewind(&mut self) -> bool {
        let was_turned =
            std::mem::take(&mut self.start) > 0 && (self.is_list || !self.has_faults());
        let parts = self.parts.iter_mut().flatten();
        parts.fold(was_turned, |was_turned, part| part.rewind() | was_turned)
    }

    /// A date has other spellings. A file's is as a list of one file, in place of a list of bytes.
    fn respell(&mut self) -> bool {
        let count = self.only().map_or(0, |pair| match &pair.content {
            Content::Text(text) => pair.respellings.get_or_init(|| respell(text)).len(),
            Content::File(_) => (!self.is_bare_item).into(),
        });
        self.state = match self.state {
            State::Sent if count > 0 => State::Respelt(0),
            State::Respelt(tried) if tried < count => State::Respelt(tried + 1),
            _ => return false,
        };
        true
    }

    /// Beside a plain field `go`, a file of that name and an image button's `go.x` are unknown fields. For a list
    /// that has no plain value, they are rows that would be lost.
    fn forget_strangers(&mut self) -> bool {
        let has_value = self
            .own()
            .filter_map(Pair::as_text)
            .any(|it| !it.is_empty());
        let is_plain = self.depth == 1 && self.parts.is_none() && (has_value || !self.is_list);
        let forgets = is_plain && self.retain(|it: &Sent<'_>| it.is_text() && it.has_no_key());
        if forgets {
            let is_empty = self.sent().next().is_none();
            self.state = if is_empty {
                State::Forgotten
            } else {
                State::Sent
            };
        }
        forgets
    }

    /// Names it in an error. A query's values and a struct's missing field know no more than a part of that name.
    pub(super) fn blame(&self, mut error: FieldError) -> FieldError {
        error.name = match error.missing.take() {
            Some(key) => Some(self.absent(key).name.into_owned()),
            None => error.name.filter(|it| !it.is_empty()),
        };
        let text = error.value.take();
        let text = self.only().and_then(Pair::as_text).or(text.as_deref());
        FieldError {
            value: text.map(str::to_owned),
            ..error.blame(&self.name, None)
        }
    }

    pub(super) fn has_faults(&self) -> bool {
        self.fault.is_some() || self.parts.iter().flatten().any(Self::has_faults)
    }

    pub(super) fn report_faults(&self, report: &mut dyn FnMut(Option<&str>, String)) {
        if let Some(fault) = &self.fault {
            // The type has shown what it is by the stand-in that it took, and its own message is jargon.
            let is_date = matches!(self.state, State::StandIn(it) if DATES_AND_TIMES.contains(&it));
            let message = if is_date && self.is_blank(true) {
                BLANK
            } else {
                fault
            };
            report(Some(&self.name), message.to_owned());
        }
        self.parts
            .iter()
            .flatten()
            .for_each(|it| it.report_faults(report));
    }

    /// Whether nothing was filled in. People leave spaces in a form.
    pub(super) fn is_blank(&self, is_form: bool) -> bool {
        let is_blank = |text: &str| if is_form { text.trim() } else { text }.is_empty();
        self.sent()
            .all(|it| it.pair.as_text().is_some_and(is_blank))
            && self.own().nth(1).is_none()
    }
}
