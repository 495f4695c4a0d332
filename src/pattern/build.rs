//! From a pattern and params to a URL that gives the same params back.

use std::error::Error;
use std::fmt;

use percent_encoding::percent_decode_str;

use super::captures::Captures;
use super::variant::{Piece, Variant};
use super::{Pattern, glob};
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
        let values = self.values_by_number(params)?;
        let has_all_given = |variant: &&Variant| {
            variant
                .params()
                .filter(|&number| values[number].is_some())
                .count()
                == params.len()
        };
        // Variants that take optional parts come first, so the plainest URLs are tried first in reverse.
        let mut variants: Vec<&Variant> =
            self.variants.iter().rev().filter(has_all_given).collect();
        let fewest = variants
            .iter()
            .map(|variant| variant.params().count())
            .min();
        variants.retain(|variant| Some(variant.params().count()) == fewest);

        let mut attempts = variants
            .into_iter()
            .map(|variant| self.fill(variant, &values));
        let first = attempts
            .next()
            .expect("the variant with every optional part has every param");
        first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))
    }

    fn values_by_number<'v>(
        &self,
        params: &[(&str, &'v str)],
    ) -> Result<Vec<Option<&'v str>>, UrlForError> {
        let mut values = vec![None; self.names.len()];
        for &(name, value) in params {
            let Some(number) = self.number(name) else {
                return Err(UrlForError::UnknownParam { name: name.into() });
            };
            if values[number].replace(value).is_some() {
                return Err(UrlForError::RepeatedParam { name: name.into() });
            }
        }
        Ok(values)
    }

    fn fill(&self, variant: &Variant, values: &[Option<&str>]) -> Result<Location, UrlForError> {
        let name = |number: usize| self.names[number].to_string();
        let value = |number: usize| {
            values[number].ok_or_else(|| UrlForError::MissingParam { name: name(number) })
        };
        let mut url = String::new();
        for piece in &variant.pieces {
            match *piece {
                Piece::Text(ref text) => url.push_str(text),
                Piece::Param(number) => match value(number)? {
                    "" => return Err(UrlForError::EmptyParam { name: name(number) }),
                    text => Set::SEGMENT.push_str(&mut url, text),
                },
                Piece::Splat(number) => {
                    for (position, segment) in value(number)?.split('/').enumerate() {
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
        let differs = |&number: &usize| match (read.raw(number, &url), values[number]) {
            (Some(raw), Some(value)) => !percent_decode_str(raw).eq(value.bytes()),
            (raw, value) => raw != value,
        };
        match (0..values.len()).find(differs) {
            Some(number) => Err(UrlForError::NotReversible {
                name: name(number),
                url,
            }),
            None => Ok(Location::from_parts(&url, None, None)),
        }
    }

    /// Matches a canonical path as a table with only this pattern would.
    fn read(&self, path: &str) -> Option<Captures> {
        self.variants
            .iter()
            .filter_map(|variant| Some((variant, glob::captures(variant, path)?)))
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
