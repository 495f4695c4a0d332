//! The path that an app is mounted under.

use percent_encoding::percent_decode_str;

use super::error::UrlError;
use super::shape::Shape;
use super::{Location, resolve};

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
        let path = location.path().trim_end_matches('/');
        Ok(Self(path.into()))
    }

    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The part of a location's path that is inside the app, or `None` if it lies outside.
    #[inline(always)]
    pub(crate) fn inside<'a>(&self, location: &'a Location) -> Option<(&'a str, Shape)> {
        if self.as_str().is_empty() {
            return Some((location.path(), location.shape()));
        }
        self.strip(location.path())
            .map(|path| (path, Shape::of(path)))
    }

    fn strip<'a>(&self, path: &'a str) -> Option<&'a str> {
        let rest = match path.strip_prefix(self.as_str()) {
            Some(rest) if rest.is_empty() || rest.starts_with('/') => rest,
            _ => self.strip_decoded(path)?,
        };
        Some(if rest.is_empty() { "/" } else { rest })
    }

    /// Like a route's literal text, the base matches however it is escaped.
    fn strip_decoded<'a>(&self, mut path: &'a str) -> Option<&'a str> {
        for expected in self.0.split('/').skip(1) {
            let segment = path.strip_prefix('/')?.split('/').next()?;
            if !percent_decode_str(segment).eq(percent_decode_str(expected)) {
                return None;
            }
            path = &path[segment.len() + 1..];
        }
        Some(path)
    }

    /// Puts the base in front of a location inside the app.
    pub(crate) fn prepend(&self, location: &Location) -> Location {
        if self.as_str().is_empty() {
            return location.clone();
        }
        location.with_normal_path(&format!("{}{}", self.0, location.path()))
    }

    /// Resolves a reference as if the app were at the root, so that it cannot climb out.
    ///
    /// Both `from` and the result include the base. A `from` outside the app counts as its root.
    pub(crate) fn resolve(&self, from: &Location, reference: &str) -> Result<Location, UrlError> {
        if self.as_str().is_empty() {
            return from.join(reference);
        }
        let inside = match self.strip(from.path()) {
            // A fragment on `/app` must not move to `/app/`, which is another document.
            Some(_) if resolve::keeps_path(reference) => {
                return from.join(reference);
            }
            Some(path) => from.with_normal_path(path),
            None => Location::default(),
        };
        Ok(self.prepend(&inside.join(reference)?))
    }
}
