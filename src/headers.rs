//! The headers that steps set for a response.

use http::header::{SET_COOKIE, VARY};
use http::{HeaderMap, HeaderName, HeaderValue};

/// How many different header names a response can have. A `HeaderMap` panics at some thousands.
pub(crate) const MAX_HEADER_NAMES: usize = 1000;

#[derive(Default)]
pub(crate) struct Headers {
    pub(crate) map: HeaderMap,
    /// Installed with the first header, so that an app which sets none downloads no hash table.
    code: Option<&'static Code>,
}

struct Code {
    merge: fn(&mut Headers, Headers),
    clone: fn(&HeaderMap) -> HeaderMap,
}

impl Clone for Headers {
    fn clone(&self) -> Self {
        let map = self
            .code
            .map(|code| (code.clone)(&self.map))
            .unwrap_or_default();
        Self { map, ..*self }
    }
}

impl Headers {
    /// Adds a header, unless the map is already past the limit, for which a server refuses it.
    pub(crate) fn append(&mut self, name: HeaderName, value: HeaderValue) {
        if self.map.keys_len() <= MAX_HEADER_NAMES {
            self.map_mut().append(name, value);
        }
    }

    pub(crate) fn map_mut(&mut self) -> &mut HeaderMap {
        self.code = Some(&Code {
            merge: Self::merge,
            clone: HeaderMap::clone,
        });
        &mut self.map
    }

    pub(crate) fn replace(&mut self, name: HeaderName, value: HeaderValue) {
        self.map.remove(&name);
        self.append(name, value);
    }

    /// Adds the headers whose names this has none of. Cookies and `Vary` always add up, and its own
    /// go last.
    pub(crate) fn add_defaults(&mut self, defaults: Self) {
        if let Some(code) = defaults.code {
            (code.merge)(self, defaults);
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
