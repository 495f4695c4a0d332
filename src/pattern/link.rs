//! From a typed path's values to its URL.
#![allow(missing_docs, reason = "only the macro `path!` calls it")]

use std::sync::OnceLock;

use super::{Params, Pattern, UrlForError};
use crate::location::{Location, UrlError};

/// A typed path's pattern, which is parsed on first use.
#[derive(Debug)]
pub struct Template {
    source: &'static str,
    /// The params that have a field. The others are kept from the page that has the link.
    fields: &'static [&'static str],
    parsed: OnceLock<Option<Pattern>>,
}

impl Template {
    pub const fn new(source: &'static str, fields: &'static [&'static str]) -> Self {
        Self {
            source,
            fields,
            parsed: OnceLock::new(),
        }
    }
}

impl PartialEq for Template {
    fn eq(&self, other: &Self) -> bool {
        (self.source, self.fields) == (other.source, other.fields)
    }
}

impl Eq for Template {}

/// The values for a [`Template`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Values {
    template: &'static Template,
    pub(crate) params: Vec<(&'static str, String)>,
    pub(crate) query: Vec<(&'static str, String)>,
}

impl Values {
    pub(crate) fn new(template: &'static Template) -> Self {
        let (params, query) = Default::default();
        Self {
            template,
            params,
            query,
        }
    }

    pub(crate) fn pattern(&self) -> &'static str {
        self.template.source
    }

    /// The URL without a base, for a link on a page with the params `current`.
    pub(crate) fn url(&self, current: Params<'_>) -> Result<Location, UrlError> {
        let Template {
            source,
            fields,
            parsed,
        } = self.template;
        let refuse = |reason| UrlError::TypedPath {
            pattern: source,
            reason,
        };
        let pattern = parsed.get_or_init(|| Pattern::parse(source).ok());
        let pattern = pattern.as_ref().ok_or(refuse("the pattern is not valid"))?;

        let own = self.params.iter().map(|(name, text)| (*name, &**text));
        let is_kept = |name: &str| !fields.contains(&name) && pattern.number(name).is_some();
        let params = Vec::from_iter(own.chain(current.iter().filter(|it| is_kept(it.0))));
        // A splat could be, but its URL would be that of the page above it.
        if params.iter().any(|(_, text)| text.is_empty()) {
            return Err(refuse("a value is empty"));
        }
        let path = pattern.build(&params).map_err(|error| {
            refuse(match error {
                UrlForError::DotSegment { .. } => "a value makes a `.` or `..` segment",
                UrlForError::MissingParam { name } if is_kept(&name) => {
                    "it keeps a param that the current page does not have"
                }
                UrlForError::MissingParam { .. } => "a value is `None`, but a later one needs it",
                _ => "the URL would be read with other values",
            })
        })?;
        let pairs = self.query.iter();
        Ok(pairs.fold(path, |url, (key, text)| url.with_query_pair(key, text)))
    }
}
