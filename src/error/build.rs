use std::error::Error;
use std::fmt;

/// Why a route table could not be built: every [`Fault`] in it.
#[derive(Clone, PartialEq, Eq)]
pub struct BuildError {
    pub(crate) faults: Vec<Fault>,
}

impl BuildError {
    /// The faults, of which there is at least one.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the route table is not valid:")?;
        self.faults
            .iter()
            .try_for_each(|fault| write!(f, "\n  - {fault}"))
    }
}

/// The same as `Display`, since this is what `unwrap` and `main` print.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for BuildError {}

/// One thing that is wrong with a route table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A pattern has bad syntax, uses a name twice, or is past a limit.
    #[non_exhaustive]
    Pattern {
        /// The pattern.
        pattern: String,
        /// What is wrong with it, as a sentence.
        reason: String,
    },
    /// Two patterns match the same URL, and neither has precedence.
    #[non_exhaustive]
    Ambiguous {
        /// The pattern declared first.
        first: String,
        /// The other one.
        second: String,
    },
    /// Two routes have the same name.
    #[non_exhaustive]
    DuplicateName {
        /// The name.
        name: String,
        /// The pattern of the route declared first.
        first: String,
        /// The pattern of the other one.
        second: String,
    },
    /// Scopes are nested more deeply than is allowed.
    #[non_exhaustive]
    TooDeep {
        /// The prefix of the first scope past the limit.
        prefix: String,
        /// The limit.
        limit: usize,
    },
    /// A route and the scopes around it have more layers than is allowed.
    #[non_exhaustive]
    TooManyLayers {
        /// The pattern of the route or the prefix of the scope that passes the limit.
        pattern: String,
        /// The limit.
        limit: usize,
    },
    /// The base path or a piece of config cannot be used.
    #[non_exhaustive]
    Setting {
        /// Which one.
        setting: String,
        /// Why not.
        reason: String,
    },
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Pattern { reason, .. } => f.write_str(reason),
            Self::Ambiguous { first, second } => write!(
                f,
                "`{first}` and `{second}` are ambiguous: they match the same URL and neither has \
                 precedence; change or remove one"
            ),
            Self::DuplicateName {
                name,
                first,
                second,
            } => {
                write!(
                    f,
                    "`{first}` and `{second}` are both named `{name}`; rename one"
                )
            }
            Self::TooDeep { prefix, limit } => {
                write!(
                    f,
                    "the scope at `{prefix}` is nested more than {limit} deep"
                )
            }
            Self::TooManyLayers { pattern, limit } => write!(
                f,
                "`{pattern}` is inside more than {limit} layers; use filters, which have no limit"
            ),
            Self::Setting { setting, reason } => write!(f, "{setting} cannot be used: {reason}"),
        }
    }
}
