//! A form as a struct.

use std::collections::BTreeSet;

use serde::de::DeserializeOwned;
use tower::BoxError;

use super::{ACTION, Submission};
use crate::error::Invalid;
use crate::location::de::{Pair, from_form};
use crate::location::name;

/// The start of the names of fields that are for this crate and its layers. They are no part of the value.
const RESERVED: &str = "_tower_nav";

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
    /// | `Vec<T>` | Every value of `tags`, `tags[]` or `tags[0]`, or none |
    /// | `Vec<u8>` | A file's bytes |
    /// | A struct or a map | `address[city]` or `address.city` |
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
        let (value, unparsed) = self.parse_leniently()?;
        let mut checked = unparsed.clone();
        check(&value, &mut checked);
        unparsed.with_news_from(checked).or(value)
    }

    /// Like [`parse_with`](Self::parse_with), for checks that wait or can fail.
    ///
    /// ```
    /// use tower_nav::{Html, Route, Submission};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Account { name: String, age: u8 }
    ///
    /// # async fn is_taken(_: &str) -> std::io::Result<bool> { Ok(false) }
    /// let joining = Route::show(|_| Html::text("The form")).action(async |_, form: Submission| {
    ///     let account = form.parse_with_async(async |account: &Account, invalid| {
    ///         if is_taken(&account.name).await? {
    ///             invalid.add("name", "That name is taken.");
    ///         }
    ///         Ok(())
    ///     }).await?;
    ///     Ok(())
    /// });
    /// ```
    ///
    /// # Errors
    ///
    /// The error of `check`, or else an [`Invalid`] as from `parse_with`.
    pub async fn parse_with_async<T: DeserializeOwned>(
        &self,
        check: impl AsyncFnOnce(&T, &mut Invalid) -> Result<(), BoxError>,
    ) -> Result<T, BoxError> {
        let (value, unparsed) = self.parse_leniently()?;
        let mut checked = unparsed.clone();
        check(&value, &mut checked).await?;
        Ok(unparsed.with_news_from(checked).or(value)?)
    }

    /// The value has stand-ins for the fields that have a message.
    fn parse_leniently<T: DeserializeOwned>(&self) -> Result<(T, Invalid), Invalid> {
        let is_own = |name: &str| name == ACTION || name.starts_with(RESERVED);
        let mut pairs = Vec::with_capacity(self.sent.fields.len() + self.sent.files.len());
        for (index, (name, value)) in self.sent.fields.iter().enumerate() {
            if !is_own(name) {
                self.mark_read(index);
                pairs.push(Pair::text(name.into(), value.into()));
            }
        }
        pairs.extend(
            self.all_files()
                .map(|(name, file)| Pair::file(name, file.bytes())),
        );

        let mut unparsed = Invalid::default();
        let mut report = |name: Option<&str>, it| unparsed.0.push((name.map(str::to_owned), it));
        match from_form(&pairs, &mut report) {
            Some(value) => Ok((value, unparsed)),
            None => Err(unparsed),
        }
    }
}

impl Invalid {
    /// Adds the messages of `checked`, except for fields that have one already.
    fn with_news_from(mut self, mut checked: Self) -> Self {
        let parts = |name: &Option<String>| {
            Some(Vec::from_iter(
                name::parts(name.as_ref()?).map(str::to_owned),
            ))
        };
        let names = BTreeSet::from_iter(self.0.iter().map(|it| parts(&it.0)));
        checked.0.retain(|(name, _)| !names.contains(&parts(name)));
        self.0.append(&mut checked.0);
        self
    }

    fn or<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
    }
}
