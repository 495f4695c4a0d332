//! What can be wrong with a URL, or with a value in it.

use std::error::Error;
use std::fmt::{self, Display, Write};

use super::visible::Visible;

/// Text that cannot be used as a location in the app.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UrlError {
    /// It has a scheme or a host, so it may lead to another site.
    External,
    /// It has a query or a fragment, where only a path is allowed.
    NotAPath,
    /// A [typed path](crate::path) has a value that no URL can hold, or a pattern that is not valid.
    #[non_exhaustive]
    TypedPath {
        /// The path's pattern.
        pattern: &'static str,
        /// What is wrong.
        reason: &'static str,
    },
}

impl UrlError {
    /// The message of [`TypedPath`](Self::TypedPath).
    pub(crate) fn no_link(pattern: &str, reason: &str) -> String {
        format!("there is no link to `{pattern}`: {reason}")
    }
}

impl Display for UrlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::External => "the URL has a scheme or a host; use a path on this site",
            Self::NotAPath => "the URL has a query or a fragment; use a path alone",
            Self::TypedPath { pattern, reason } => {
                return f.write_str(&Self::no_link(pattern, reason));
            }
        })
    }
}

impl Error for UrlError {}

/// The part of a URL that a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UrlPart {
    Path,
    Query,
}

/// A path param or a query value that is missing or does not parse.
///
/// The message names the value and is meant for the visitor. What it quotes from the URL is cut
/// short and has its control characters escaped. It is text, not HTML.
#[derive(Clone, PartialEq, Eq)]
pub struct ValueError {
    name: Option<Box<str>>,
    message: Box<str>,
    /// How much of the message comes before the value.
    summary_len: usize,
}

impl ValueError {
    /// How many characters of a name or a value are quoted.
    const QUOTED: usize = 64;
    /// How many characters of a parser's message are kept. It may repeat the value.
    const REASON: usize = 200;

    pub(crate) fn new(
        source: UrlPart,
        name: Option<&str>,
        value: Option<&str>,
        reason: &dyn Display,
    ) -> Self {
        let mut message = String::from("invalid ");
        message.push_str(match (source, name) {
            (UrlPart::Path, Some(_)) => "path param",
            (UrlPart::Path, None) => "path",
            (UrlPart::Query, Some(_)) => "query param",
            (UrlPart::Query, None) => "query",
        });
        let mut quote = |lead, text: Option<&str>| {
            if let Some(text) = text {
                let (text, more) = shorten(text, Self::QUOTED);
                // Writing to a string cannot fail.
                let _ = write!(message, "{lead}{}{more}", Visible::quoted(text));
            }
            message.len()
        };
        let summary_len = quote(" ", name);
        quote(" = ", value);
        message.push_str(": ");
        let reason = reason.to_string();
        let (reason, more) = shorten(&reason, Self::REASON);
        let _ = write!(message, "{}{more}", Visible::new(reason));
        Self {
            name: name.map(Into::into),
            message: message.into(),
            summary_len,
        }
    }

    pub(crate) fn invalid(source: UrlPart, name: &str, value: &str, reason: &dyn Display) -> Self {
        Self::new(source, Some(name), Some(value), reason)
    }

    /// The name of the param or the query key, unless the fault is in no single one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The start of the message, such as `invalid query param "code"`. It has nothing of the value,
    /// which can be a secret.
    pub fn summary(&self) -> &str {
        &self.message[..self.summary_len]
    }
}

/// The first `limit` characters of `text`, and a mark if there were more.
fn shorten(text: &str, limit: usize) -> (&str, &'static str) {
    match text.char_indices().nth(limit) {
        Some((end, _)) => (&text[..end], "..."),
        None => (text, ""),
    }
}

impl Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ValueError({self})")
    }
}

impl Error for ValueError {}
