//! A form as a struct.

use std::borrow::Cow;
use std::collections::BTreeSet;

use serde::de::DeserializeOwned;

use super::{ACTION, Submission};
use crate::error::Invalid;
use crate::location::de::from_form;

/// What an action can take: any type that derives `Deserialize`, `()` to ignore the fields, or the
/// [`Submission`] itself.
#[diagnostic::on_unimplemented(
    message = "an action cannot take a `{Self}`",
    note = "in place of axum's `Form<T>`, take the `T`; run other extractors with `nav.extract()`",
    note = "for a struct of your own, add `#[derive(serde::Deserialize)]`, and make its fields owned",
    note = "or take a `Submission`, or `()` if the action reads no field"
)]
pub trait FromSubmission: Sized {
    /// Reads the form.
    ///
    /// # Errors
    ///
    /// With all that is wrong with it. The action is then not called.
    fn from_submission(form: &Submission) -> Result<Self, Invalid>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> FromSubmission for T {
    fn from_submission(form: &Submission) -> Result<Self, Invalid> {
        form.parse()
    }
}

impl FromSubmission for Submission {
    fn from_submission(form: &Submission) -> Result<Self, Invalid> {
        Ok(form.clone())
    }
}

impl Submission {
    /// Reads the fields into a struct or a map.
    ///
    /// | Type | Reads |
    /// |---|---|
    /// | `String` | The text as it is |
    /// | A number | One with or without spaces around it |
    /// | `bool` | A checkbox, which is `false` if it is absent |
    /// | `Option<T>` | `None` if the field is absent or blank |
    /// | `Vec<T>` | Every value of the field, or none |
    /// | An enum | The name of a variant |
    ///
    /// # Errors
    ///
    /// With a message for every field that does not parse.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Invalid> {
        self.parse_with(|_, _| ())
    }

    /// Like [`parse`](Self::parse), with checks of your own, so that a visitor hears of all their
    /// mistakes at once.
    ///
    /// `check` runs even if some fields did not parse. Those hold stand-ins, such as 1 or an empty
    /// string, and they keep the message that they have. It does not run if a field's own type
    /// refuses every stand-in. There are some for names, email addresses, URLs, dates, times and UUIDs.
    ///
    /// ```
    /// #[derive(Debug, serde::Deserialize)]
    /// struct Book { title: String, year: u16 }
    ///
    /// let form = tower_nav::Submission::from([("title", " "), ("year", "soon")]);
    /// let parsed = form.parse_with(|book: &Book, invalid| {
    ///     if book.title.trim().is_empty() {
    ///         invalid.add("title", "Give it a title.");
    ///     }
    /// });
    /// let invalid = parsed.unwrap_err();
    /// assert_eq!(invalid.message("title"), Some("Give it a title."));
    /// assert_eq!(invalid.message("year"), Some("Enter a whole number."));
    /// ```
    ///
    /// # Errors
    ///
    /// If a field does not parse, or `check` adds a message.
    pub fn parse_with<T: DeserializeOwned>(
        &self,
        check: impl FnOnce(&T, &mut Invalid),
    ) -> Result<T, Invalid> {
        let mut unparsed = Invalid::default();
        let mut report = |name: Option<&str>, it| unparsed.0.push((name.map(str::to_owned), it));
        let Some(value) = from_form(&self.pairs(), &mut report) else {
            return Err(unparsed);
        };
        let mut checked = unparsed.clone();
        check(&value, &mut checked);
        match unparsed.with_news_from(checked) {
            invalid if invalid.is_empty() => Ok(value),
            invalid => Err(invalid),
        }
    }

    fn pairs(&self) -> Vec<(Cow<'_, str>, Cow<'_, str>)> {
        let fields = self.sent.fields.iter().enumerate();
        let own = fields.filter(|(_, (name, _))| *name != ACTION);
        let mut pairs = Vec::with_capacity(self.sent.fields.len());
        pairs.extend(own.map(|(index, (name, value))| {
            self.mark_read(index);
            (name.into(), value.into())
        }));
        pairs
    }
}

impl Invalid {
    /// Adds the messages of `checked`, except for fields that have one already.
    fn with_news_from(mut self, mut checked: Self) -> Self {
        let names = BTreeSet::from_iter(self.0.iter().map(|it| &it.0));
        checked.0.retain(|(name, _)| !names.contains(name));
        self.0.append(&mut checked.0);
        self
    }
}
