//! From a route's name and params back to a URL.

use std::fmt::Display;

use super::Table;
use super::route_info::RouteInfo;
use crate::location::Location;
use crate::pattern::UrlForError;

impl Table {
    pub(crate) fn url_for(
        &self,
        name: &str,
        params: &[(&str, &dyn Display)],
    ) -> Result<Location, UrlForError> {
        let route = self
            .named(name)
            .ok_or_else(|| UrlForError::UnknownRoute { name: name.into() })?;
        let texts: Vec<_> = params
            .iter()
            .map(|(name, value)| (*name, value.to_string()))
            .collect();
        let params: Vec<_> = texts
            .iter()
            .map(|(name, text)| (*name, text.as_str()))
            .collect();
        let location = route.pattern.build(&params)?;

        if let Ok(found) = self.find(location.path())
            && !std::ptr::eq(found.entry(self), route)
        {
            let by = found.entry(self).pattern().into();
            return Err(UrlForError::Shadowed {
                url: location.to_string(),
                by,
            });
        }
        let (location, limit) = (
            self.settings.base.prepend(&location),
            self.settings.max_url_length,
        );
        if location.as_str().len() > limit {
            return Err(UrlForError::TooLong { limit });
        }
        Ok(location)
    }

    /// Builds lazy scopes only if the name is not among the routes that are built.
    fn named(&self, name: &str) -> Option<&RouteInfo> {
        match self
            .named
            .binary_search_by_key(&Some(name), |&index| self.entries[index].name())
        {
            Ok(place) => Some(&self.entries[self.named[place]]),
            Err(_) => {
                let mut lazy = self.entries.iter().filter_map(RouteInfo::lazy);
                lazy.find_map(|lazy| lazy.force().ok()?.named(name))
            }
        }
    }
}
