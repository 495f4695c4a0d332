//! The headers that steps set for a response.

use http::header::{SET_COOKIE, VARY};
use http::{HeaderMap, HeaderName, HeaderValue};

/// How many different header names a response can have. A `HeaderMap` panics at some thousands.
pub(crate) const MAX_HEADER_NAMES: usize = 1000;

#[derive(Clone, Default)]
pub(crate) struct Headers {
    pub(crate) map: HeaderMap,
    /// Installed with the first header, so that an app which sets none downloads no hash table.
    merge: Option<fn(&mut Self, Self)>,
}

impl Headers {
    /// Adds a header, unless the map is already past the limit, for which a server refuses it.
    pub(crate) fn append(&mut self, name: HeaderName, value: HeaderValue) {
        if self.map.keys_len() <= MAX_HEADER_NAMES {
            self.map_mut().append(name, value);
        }
    }

    pub(crate) fn map_mut(&mut self) -> &mut HeaderMap {
        self.merge = Some(Self::merge);
        &mut self.map
    }

    pub(crate) fn replace(&mut self, name: HeaderName, value: HeaderValue) {
        self.map.remove(&name);
        self.append(name, value);
    }

    /// Adds the headers whose names this has none of. Cookies and `Vary` always add up, and its own
    /// go last.
    pub(crate) fn add_defaults(&mut self, defaults: Self) {
        if let Some(merge) = defaults.merge {
            merge(self, defaults);
        }
    }

    fn merge(&mut self, mut defaults: Self) {
        for name in self
            .map
            .keys()
            .filter(|it| **it != SET_COOKIE && **it != VARY)
        {
            defaults.map.remove(name);
        }
        for (name, value) in &self.map {
            defaults.append(name.clone(), value.clone());
        }
        *self = defaults;
    }
}
