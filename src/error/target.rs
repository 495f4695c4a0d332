use crate::location::{Base, Location, UrlError, is_plain_path};
use crate::pattern::{Params, Values};

/// Somewhere in the app to go to.
///
/// Text is read as the route table spells it, relative to the current page: `/login` gets the base
/// path put in front. A [`Location`] is already whole, and is taken as it is. A
/// [typed path](crate::path) gets the base path too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target(Spelling);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Spelling {
    Reference(String),
    Whole(Location),
    /// A typed path that has no URL.
    Refused(UrlError),
    /// A typed path that takes some params from the page that it is used on.
    Keeping(Box<Values>),
}

impl Target {
    pub(crate) fn refused(error: UrlError) -> Self {
        Self(Spelling::Refused(error))
    }

    pub(crate) fn keeping(values: Values) -> Self {
        Self(Spelling::Keeping(Box::new(values)))
    }

    /// Whether [`resolve`](Self::resolve) is going to fail on any page.
    pub(crate) fn is_refused(&self) -> bool {
        !is_plain_path(self.as_str())
            && !matches!(self.0, Spelling::Keeping(_))
            && self
                .resolve(&Base::default(), &Location::default(), Params::empty())
                .is_err()
    }

    /// `params` are those of the page at `from`.
    pub(crate) fn resolve(
        &self,
        base: &Base,
        from: &Location,
        params: Params<'_>,
    ) -> Result<Location, UrlError> {
        match &self.0 {
            Spelling::Keeping(values) => Ok(base.prepend(&values.url(params)?)),
            Spelling::Reference(text) => base.resolve(from, text),
            Spelling::Whole(location) => Ok(location.clone()),
            Spelling::Refused(error) => Err(error.clone()),
        }
    }

    pub(crate) fn whole(&self) -> Option<&Location> {
        match &self.0 {
            Spelling::Whole(location) => Some(location),
            Spelling::Reference(_) | Spelling::Refused(_) | Spelling::Keeping(_) => None,
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        match &self.0 {
            Spelling::Reference(text) => text,
            Spelling::Whole(location) => location.as_str(),
            Spelling::Refused(_) => "",
            Spelling::Keeping(values) => values.pattern(),
        }
    }
}

impl From<String> for Target {
    fn from(text: String) -> Self {
        Self(Spelling::Reference(text))
    }
}

impl From<&str> for Target {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&String> for Target {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

impl From<Location> for Target {
    fn from(location: Location) -> Self {
        Self(Spelling::Whole(location))
    }
}

impl From<&Location> for Target {
    fn from(location: &Location) -> Self {
        location.clone().into()
    }
}
