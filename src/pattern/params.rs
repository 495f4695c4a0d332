//! Reading the params of a matched path.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::str::FromStr;

use percent_encoding::percent_decode_str;

use super::Pattern;
use super::captures::Captures;
use crate::location::{UrlPart, ValueError};

/// The params and splats of the matched route and of its scopes' prefixes.
///
/// The path is split first and each value is decoded once, so `%2F` is a slash inside a value, and
/// `%252F` is the text `%2F`. A value can be any text, such as `../x`: check it before you use it as
/// the name of a file.
#[derive(Clone, Copy)]
pub struct Params<'a> {
    matched: Option<(&'a Pattern, &'a Captures)>,
    path: &'a str,
}

impl<'a> Params<'a> {
    /// `captures` must have been found in `path`, and decoded.
    pub(crate) fn new(pattern: &'a Pattern, path: &'a str, captures: &'a Captures) -> Self {
        Self {
            matched: Some((pattern, captures)),
            path,
        }
    }

    pub(crate) fn empty() -> Self {
        Self {
            matched: None,
            path: "",
        }
    }

    /// The decoded value of `name`, or `None` if there is no such param or its optional part is
    /// absent. This does not allocate.
    #[inline]
    pub fn get(&self, name: &str) -> Option<&'a str> {
        let (pattern, captures) = self.matched?;
        captures.value(pattern.number(name)?, self.path)
    }

    /// The names and decoded values of the params that are present, from left to right.
    pub fn iter(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let path = self.path;
        self.matched
            .into_iter()
            .flat_map(move |(pattern, captures)| {
                let names = pattern.names().enumerate();
                names.filter_map(move |(number, name)| Some((name, captures.value(number, path)?)))
            })
    }

    /// The segments of a splat, each decoded. An empty or absent splat has none.
    ///
    /// Unlike splitting its value, this tells `a%2Fb/c` from `a/b/c`.
    pub fn segments(&self, name: &str) -> impl Iterator<Item = Cow<'a, str>> + use<'a> {
        self.raw(name)
            .filter(|raw| !raw.is_empty())
            .into_iter()
            .flat_map(|raw| raw.split('/'))
            // Nothing is lost: the whole value is known to be UTF-8.
            .map(|segment| percent_decode_str(segment).decode_utf8_lossy())
    }

    /// The value of `name` as the path spells it.
    pub(crate) fn raw(&self, name: &str) -> Option<&'a str> {
        let (pattern, captures) = self.matched?;
        captures.raw(pattern.number(name)?, self.path)
    }

    /// Parses the value of `name`, if it is present.
    #[inline]
    pub(crate) fn parse<T>(&self, name: &str) -> Result<Option<T>, ValueError>
    where
        T: FromStr<Err: Display>,
    {
        let Some(value) = self.get(name) else {
            return Ok(None);
        };
        match value.parse() {
            Ok(parsed) => Ok(Some(parsed)),
            Err(reason) => Err(ValueError::invalid(UrlPart::Path, name, value, &reason)),
        }
    }

    /// Whether the pattern has a param of this name, present or not.
    pub(crate) fn declares(&self, name: &str) -> bool {
        self.matched
            .is_some_and(|(pattern, _)| pattern.number(name).is_some())
    }

    /// Reads all the params into a struct, a map or a tuple.
    #[cfg(feature = "serde")]
    pub(crate) fn deserialize<T: serde::de::DeserializeOwned>(&self) -> Result<T, ValueError> {
        use crate::location::de::{Param, from_params};

        let fields = self.iter().map(|(name, whole)| Param {
            name,
            whole,
            segments: self.segments(name).collect(),
        });
        from_params(&fields.collect::<Vec<_>>())
    }
}

impl fmt::Debug for Params<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
