//! From a typed path's values to its URL.

use std::sync::OnceLock;

use super::field::Field;
use crate::error::Target;
use crate::location::UrlError;
use crate::pattern::{Pattern, UrlForError};

/// A pattern that is parsed on first use.
#[derive(Debug)]
pub struct Template {
    source: &'static str,
    parsed: OnceLock<Option<Pattern>>,
}

impl Template {
    pub const fn new(source: &'static str) -> Self {
        Self {
            source,
            parsed: OnceLock::new(),
        }
    }

    pub fn link(&'static self) -> Link {
        Link {
            template: self,
            params: Vec::new(),
            query: Vec::new(),
        }
    }
}

/// The values for a [`Template`], as they are gathered.
#[derive(Debug)]
pub struct Link {
    template: &'static Template,
    params: Vec<(&'static str, String)>,
    query: Vec<(&'static str, String)>,
}

impl Link {
    pub fn param<Kind>(mut self, name: &'static str, field: &impl Field<Kind>) -> Self {
        field
            .texts()
            .for_each(|text| self.params.push((name, text)));
        self
    }

    pub fn query<Kind>(mut self, key: &'static str, field: &impl Field<Kind>) -> Self {
        field.texts().for_each(|text| self.query.push((key, text)));
        self
    }

    pub fn finish(self) -> Target {
        let Template { source, parsed } = self.template;
        let parsed = parsed.get_or_init(|| Pattern::parse(source).ok());
        let params = Vec::from_iter(self.params.iter().map(|(name, text)| (*name, &**text)));
        let reason = match parsed.as_ref().map(|pattern| pattern.build(&params)) {
            // A splat could be, but its URL would be that of the page above it.
            Some(_) if params.iter().any(|(_, text)| text.is_empty()) => "a value is empty",
            Some(Ok(mut location)) => {
                for (key, text) in &self.query {
                    location = location.with_query_pair(key, text);
                }
                return location.as_str().into();
            }
            Some(Err(UrlForError::DotSegment { .. })) => "a value makes a `.` or `..` segment",
            Some(Err(UrlForError::MissingParam { .. })) => {
                "a value is `None`, but a later one needs it"
            }
            Some(Err(_)) => "the URL would be read with other values",
            None => "the pattern is not valid",
        };
        Target::refused(UrlError::TypedPath {
            pattern: source,
            reason,
        })
    }
}
