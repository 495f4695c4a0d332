//! From a pattern and params to a URL that gives the same params back.

use std::error::Error;
use std::fmt;

use percent_encoding::percent_decode_str;

use super::form::{Form, Part};
use super::{Captures, Pattern, glob};
use crate::location::escape::Set;
use crate::location::{Location, has_dot_segment};

/// Why no URL could be built for a route.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UrlForError {
    /// No route has this name.
    #[non_exhaustive]
    UnknownRoute {
        /// The name that was asked for.
        name: String,
    },
    /// The pattern needs a param that was not given.
    #[non_exhaustive]
    MissingParam {
        /// The param's name.
        name: String,
    },
    /// A param was given that the pattern does not have.
    #[non_exhaustive]
    UnknownParam {
        /// The name that was given.
        name: String,
    },
    /// A param was given more than once.
    #[non_exhaustive]
    RepeatedParam {
        /// The param's name.
        name: String,
    },
    /// A param was given empty text, which only a splat can match.
    #[non_exhaustive]
    EmptyParam {
        /// The param's name.
        name: String,
    },
    /// The values make a `.` or `..` segment, which URLs cannot hold, even escaped.
    #[non_exhaustive]
    DotSegment {
        /// The path that they make.
        url: String,
    },
    /// The pattern would read the URL differently, as `:name.:ext` does if `ext` has a dot.
    #[non_exhaustive]
    NotReversible {
        /// The first param that would get another value.
        name: String,
        /// The path that the values make.
        url: String,
    },
    /// Another route takes precedence for the URL.
    #[non_exhaustive]
    Shadowed {
        /// The URL that the values make.
        url: String,
        /// The other route's pattern.
        by: String,
    },
    /// The URL is longer than the router accepts.
    #[non_exhaustive]
    TooLong {
        /// The router's limit, in bytes.
        limit: usize,
    },
}

impl fmt::Display for UrlForError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownRoute { name } => write!(f, "no route is named {name:?}"),
            Self::MissingParam { name } => write!(f, "the route needs a value for {name:?}"),
            Self::UnknownParam { name } => write!(f, "the route has no param {name:?}"),
            Self::RepeatedParam { name } => write!(f, "the param {name:?} is given twice"),
            Self::EmptyParam { name } => {
                write!(f, "the param {name:?} is empty; only a splat can be")
            }
            Self::DotSegment { url } => {
                write!(
                    f,
                    "`{url}` has a `.` or `..` segment, so it would lead elsewhere"
                )
            }
            Self::NotReversible { name, url } => {
                write!(f, "`{url}` would be read with another value for {name:?}")
            }
            Self::Shadowed { url, by } => write!(f, "`{url}` would lead to the route `{by}`"),
            Self::TooLong { limit } => write!(f, "the URL would be longer than {limit} bytes"),
        }
    }
}

impl Error for UrlForError {}

impl Pattern {
    /// The URL, without a base, that this pattern reads as exactly `params`.
    ///
    /// An optional part appears when its params are given, or when the rest needs it.
    pub(crate) fn build(&self, params: &[(&str, &str)]) -> Result<Location, UrlForError> {
        let values = self.values_by_slot(params)?;
        let has_all_given = |form: &&Form| {
            form.slots().filter(|&slot| values[slot].is_some()).count() == params.len()
        };
        // Forms that take optional parts come first, so the plainest URLs are tried first in reverse.
        let mut forms: Vec<&Form> = self.forms.iter().rev().filter(has_all_given).collect();
        let fewest = forms.iter().map(|form| form.slots().count()).min();
        forms.retain(|form| Some(form.slots().count()) == fewest);

        let mut attempts = forms.into_iter().map(|form| self.fill(form, &values));
        let first = attempts
            .next()
            .expect("the form with every optional part has every param");
        first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))
    }

    fn values_by_slot<'v>(
        &self,
        params: &[(&str, &'v str)],
    ) -> Result<Vec<Option<&'v str>>, UrlForError> {
        let mut values = vec![None; self.names.len()];
        for &(name, value) in params {
            let Some(slot) = self.slot(name) else {
                return Err(UrlForError::UnknownParam { name: name.into() });
            };
            if values[slot].replace(value).is_some() {
                return Err(UrlForError::RepeatedParam { name: name.into() });
            }
        }
        Ok(values)
    }

    fn fill(&self, form: &Form, values: &[Option<&str>]) -> Result<Location, UrlForError> {
        let name = |slot: usize| self.names[slot].to_string();
        let value = |slot: usize| {
            values[slot].ok_or_else(|| UrlForError::MissingParam { name: name(slot) })
        };
        let mut url = String::new();
        for part in &form.parts {
            match *part {
                Part::Text(ref text) => url.push_str(text),
                Part::Param(slot) => match value(slot)? {
                    "" => return Err(UrlForError::EmptyParam { name: name(slot) }),
                    text => Set::SEGMENT.push_str(&mut url, text),
                },
                Part::Splat(slot) => {
                    for (position, segment) in value(slot)?.split('/').enumerate() {
                        if position > 0 {
                            url.push('/');
                        }
                        Set::SEGMENT.push_str(&mut url, segment);
                    }
                }
            }
        }
        if has_dot_segment(&url) {
            return Err(UrlForError::DotSegment { url });
        }

        let read = self.read(&url).unwrap_or_default();
        let differs = |&slot: &usize| match (read.raw(slot, &url), values[slot]) {
            (Some(raw), Some(value)) => !percent_decode_str(raw).eq(value.bytes()),
            (raw, value) => raw != value,
        };
        match (0..values.len()).find(differs) {
            Some(slot) => Err(UrlForError::NotReversible {
                name: name(slot),
                url,
            }),
            None => Ok(Location::from_parts(&url, None, None)),
        }
    }

    /// Matches a canonical path as a table with only this pattern would.
    fn read(&self, path: &str) -> Option<Captures> {
        self.forms
            .iter()
            .filter_map(|form| Some((form, glob::captures(form, path)?)))
            .reduce(|best, next| {
                if next.0.precedence() < best.0.precedence() {
                    next
                } else {
                    best
                }
            })
            .map(|(_, captures)| captures)
    }
}
