//! Reading a request's URL, and making new ones.

use std::fmt::Display;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use tower::BoxError;

use super::NavigationRequest;
use crate::error::{NavigationError, Target};
use crate::location::{Base, Location, UrlError};
use crate::pattern::{Params, Pattern, UrlForError};
use crate::platform::Spread;
use crate::table::{Kind, Matched, Methods, RouteInfo, Table};

impl NavigationRequest {
    /// A request that has matched `pattern`, with which to test a step alone.
    ///
    /// # Errors
    ///
    /// If the pattern is not valid, or does not match the URL.
    pub fn matching(pattern: &str, url: &str) -> Result<Self, BoxError> {
        let entry = |pattern, kind| -> Result<_, BoxError> {
            let pattern = Pattern::parse(pattern).map_err(|error| error.to_string())?;
            Ok(RouteInfo {
                pattern,
                name: None,
                kind,
                methods: Methods::PAGE,
                is_served: false,
                levels: Vec::new(),
                unplaced_slots: Default::default(),
                plan: Box::new(()),
            })
        };
        let (route, miss) = (entry(pattern, Kind::Route)?, entry("/", Kind::Miss)?);
        let table = Table::assemble(vec![route], vec![miss], Arc::default(), &mut Vec::new());
        let nav = Self::parse(url)?;
        let matched = Matched::new(Spread::new(table).lease(), nav.location());
        let nav = nav.with_match(matched);
        match nav.route() {
            Some(_) => Ok(nav),
            None => Err(format!("`{pattern}` does not match `{url}`").into()),
        }
    }

    /// The path's params, as decoded text.
    #[inline]
    pub fn params(&self) -> Params<'_> {
        match self.matched() {
            Some(matched) => matched.params(self.location()),
            None => Params::empty(),
        }
    }

    /// Parses a param of the path.
    ///
    /// # Errors
    ///
    /// A 400 that names the param if it does not parse, and a 500 if the route has no such param or
    /// its optional part is absent.
    #[inline]
    pub fn param<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T, NavigationError> {
        self.params()
            .parse(name)?
            .ok_or_else(|| self.no_param(name))
    }

    /// Parses a param that stands in an optional part.
    ///
    /// # Errors
    ///
    /// A 400 that names the param if it does not parse.
    pub fn optional_param<T: FromStr<Err: Display>>(
        &self,
        name: &str,
    ) -> Result<Option<T>, NavigationError> {
        Ok(self.params().parse(name)?)
    }

    fn no_param(&self, name: &str) -> NavigationError {
        let pattern = self.route().map_or("no route", RouteInfo::pattern);
        NavigationError::internal(if self.params().declares(name) {
            format!("`{name}` is optional in `{pattern}` and absent; use `optional_param`")
        } else {
            format!("there is no param `{name}`: the request matched `{pattern}`")
        })
    }

    /// Reads all params into a struct.
    ///
    /// # Errors
    ///
    /// A 400 that names the param that does not parse.
    #[cfg(feature = "serde")]
    pub fn params_as<T: serde::de::DeserializeOwned>(&self) -> Result<T, NavigationError> {
        Ok(self.params().deserialize()?)
    }

    /// Parses a value of the query. An empty one that does not parse counts as absent, since that
    /// is how a form sends a blank field.
    ///
    /// # Errors
    ///
    /// A 400 that names the key if its value does not parse.
    pub fn query<T: FromStr<Err: Display>>(&self, key: &str) -> Result<Option<T>, NavigationError> {
        Ok(self.location().query_value(key)?)
    }

    /// Reads the query into a struct. A repeated key fills a `Vec`; an empty value is `None`.
    ///
    /// # Errors
    ///
    /// A 400 that names the key that is missing or does not parse.
    #[cfg(feature = "serde")]
    pub fn query_as<T: serde::de::DeserializeOwned>(&self) -> Result<T, NavigationError> {
        Ok(self.location().deserialize_query()?)
    }

    /// The URL to put in a link: resolved against this page, with the base path in front.
    ///
    /// # Errors
    ///
    /// If the target leads off the site, or is a [typed path](crate::path) with a value that no URL can hold.
    pub fn href(&self, target: impl Into<Target>) -> Result<Location, UrlError> {
        self.resolve(&target.into())
    }

    pub(crate) fn resolve(&self, target: &Target) -> Result<Location, UrlError> {
        target.resolve(self.base(), self.link_origin(), self.params())
    }

    /// What relative links and redirects start from: the address, as in a browser, unless a rewrite
    /// has brought the request into the app from outside.
    fn link_origin(&self) -> &Location {
        match self.base().inside(self.address()) {
            Some(_) => self.address(),
            None => self.location(),
        }
    }

    pub(crate) fn base(&self) -> &Base {
        static NONE: LazyLock<Base> = LazyLock::new(Base::default);
        self.table()
            .map_or_else(|| &*NONE, |table| &table.settings.base)
    }

    /// The URL of a named route. See [`Router::url_for`](crate::Router::url_for).
    ///
    /// # Errors
    ///
    /// If there is no such route, or the URL would not lead to it with these params.
    pub fn url_for(
        &self,
        name: &str,
        params: &[(&str, &dyn Display)],
    ) -> Result<Location, UrlForError> {
        match self.table() {
            Some(table) => table.url_for(name, params),
            None => Err(UrlForError::UnknownRoute { name: name.into() }),
        }
    }
}
