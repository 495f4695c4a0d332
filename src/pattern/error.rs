//! What can be wrong with a pattern.

use std::error::Error;
use std::fmt;

use super::{MAX_OPTIONAL_PARTS, MAX_PARAMS, MAX_VARIANTS};

/// A pattern that cannot be used, and all that is wrong with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PatternError {
    pub(super) pattern: Box<str>,
    pub(super) mistakes: Vec<Mistake>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Mistake {
    /// A `:` or a `*` with no name after it.
    Unnamed(&'static str),
    BadBraces,
    Unopened(&'static str),
    UnclosedOptional,
    EmptyOptional,
    FinalBackslash,
    /// A `?` or a `#`.
    NotInPath(&'static str),
    DotSegment,
    RepeatedName(Box<str>),
    TooManyParams,
    TooManyOptionalParts,
    TooManyVariants,
}

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bad pattern `{}`", self.pattern)?;
        for (position, mistake) in self.mistakes.iter().enumerate() {
            write!(
                f,
                "{} {mistake}",
                if position == 0 { ":" } else { ". Also," }
            )?;
        }
        Ok(())
    }
}

impl Error for PatternError {}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unnamed(mark) => write!(
                f,
                "`{mark}` needs a name that starts with a letter or `_`; \
                 write `{mark}name`, or `\\{mark}` for the character itself"
            ),
            Self::BadBraces => f.write_str(
                "`{` must open `{name}` or `{*name}`, with a name that starts with a letter or \
                 `_`; write `{{` for the character itself",
            ),
            Self::Unopened(mark) => {
                write!(
                    f,
                    "`{mark}` closes nothing; write `\\{mark}` for the character itself"
                )
            }
            Self::UnclosedOptional => {
                f.write_str("`(` is never closed; add `)`, or write `\\(` for the character itself")
            }
            Self::EmptyOptional => f.write_str("the optional part `()` is empty; remove it"),
            Self::FinalBackslash => {
                f.write_str("the final `\\` escapes nothing; write `\\\\` for a backslash")
            }
            Self::NotInPath(mark) => write!(
                f,
                "`{mark}` ends a path, and a pattern matches the path alone; \
                 write an optional part as `(/:name)`, or `\\{mark}` for the character itself"
            ),
            Self::DotSegment => f.write_str(
                "a `.` or `..` segment never matches, as URLs are resolved first; remove it",
            ),
            Self::RepeatedName(name) => write!(f, "the name `{name}` is used twice; rename one"),
            Self::TooManyParams => {
                write!(
                    f,
                    "too many params, over {MAX_PARAMS}; take some as one splat"
                )
            }
            Self::TooManyOptionalParts => {
                write!(
                    f,
                    "too many optional parts, over {MAX_OPTIONAL_PARTS}; split the route"
                )
            }
            Self::TooManyVariants => write!(
                f,
                "too many optional parts, which combine in over {MAX_VARIANTS} ways; \
                 nest them, as in `(/:a(/:b))`, or split the route"
            ),
        }
    }
}
