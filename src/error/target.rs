use crate::location::{Base, Location, UrlError, is_plain_path};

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
}

impl Target {
    pub(crate) fn refused(error: UrlError) -> Self {
        Self(Spelling::Refused(error))
    }

    /// Whether [`resolve`](Self::resolve) is going to fail.
    pub(crate) fn is_refused(&self) -> bool {
        !is_plain_path(self.as_str())
            && self
                .resolve(&Base::default(), &Location::default())
                .is_err()
    }

    pub(crate) fn resolve(&self, base: &Base, from: &Location) -> Result<Location, UrlError> {
        match &self.0 {
            Spelling::Reference(text) => base.resolve(from, text),
            Spelling::Whole(location) => Ok(location.clone()),
            Spelling::Refused(error) => Err(error.clone()),
        }
    }

    pub(crate) fn whole(&self) -> Option<&Location> {
        match &self.0 {
            Spelling::Whole(location) => Some(location),
            Spelling::Reference(_) | Spelling::Refused(_) => None,
        }
    }

    pub(crate) fn as_str(&self) -> &str {
        match &self.0 {
            Spelling::Reference(text) => text,
            Spelling::Whole(location) => location.as_str(),
            Spelling::Refused(_) => "",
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
