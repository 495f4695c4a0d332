//! The path that an app is mounted under.

use percent_encoding::percent_decode_str;

use super::{Location, Shape, UrlError, resolve};

/// A normal path with no final slash. It is empty for an app at the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Base(Box<str>);

impl Base {
    /// Reads a base path. Its first and last slashes are optional.
    pub(crate) fn parse(text: &str) -> Result<Self, UrlError> {
        let location = Location::parse(text)?;
        if location.query().is_some() || location.fragment().is_some() {
            return Err(UrlError::NotAPath);
        }
        Ok(Self(location.path().trim_end_matches('/').into()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The part of a location's path that is inside the app, or `None` if it lies outside.
    #[inline]
    pub(crate) fn inside<'a>(&self, location: &'a Location) -> Option<(&'a str, Shape)> {
        if self.0.is_empty() {
            return Some((location.path(), location.shape()));
        }
        let path = self.strip(location.path())?;
        Some((path, Shape::of(path)))
    }

    fn strip<'a>(&self, path: &'a str) -> Option<&'a str> {
        if self.0.is_empty() {
            return Some(path);
        }
        let rest = match path.strip_prefix(&*self.0) {
            Some(rest) if rest.is_empty() || rest.starts_with('/') => rest,
            _ => self.strip_decoded(path)?,
        };
        Some(if rest.is_empty() { "/" } else { rest })
    }

    /// Like a route's literal text, the base matches however it is escaped.
    #[cold]
    fn strip_decoded<'a>(&self, mut path: &'a str) -> Option<&'a str> {
        for expected in self.0.split('/').skip(1) {
            let rest = path.strip_prefix('/')?;
            let (segment, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
            if !percent_decode_str(segment).eq(percent_decode_str(expected)) {
                return None;
            }
            path = rest;
        }
        Some(path)
    }

    /// Puts the base in front of a location inside the app.
    pub(crate) fn prepend(&self, location: &Location) -> Location {
        if self.0.is_empty() {
            return location.clone();
        }
        location.with_path(&[&self.0, location.path()].concat())
    }

    /// Resolves a reference as if the app were at the root, so that it cannot climb out.
    ///
    /// Both `from` and the result include the base. A `from` outside the app counts as its root.
    pub(crate) fn resolve(&self, from: &Location, reference: &str) -> Result<Location, UrlError> {
        let inside = match self.strip(from.path()) {
            // A fragment on `/app` must not move to `/app/`, which is another document.
            Some(_) if self.0.is_empty() || resolve::keeps_path(reference) => {
                return from.join(reference);
            }
            Some(path) => from.with_path(path),
            None => Location::default(),
        };
        Ok(self.prepend(&inside.join(reference)?))
    }
}
