//! Reading and extending a query, in the format that HTML forms use.

use std::any::type_name;
use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use super::Location;
use super::error::{UrlPart, ValueError};

impl Location {
    /// The query's names and values, decoded, in order.
    ///
    /// `+` is a space, and bytes that are not UTF-8 become U+FFFD, as in `URLSearchParams`.
    pub fn query_pairs(&self) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
        form_urlencoded::parse(self.query().unwrap_or_default().as_bytes())
    }

    /// This location with one more pair at the end of its query.
    ///
    /// ```
    /// # use tower_nav::Location;
    /// let login = Location::parse("/login")?.with_query_pair("next", "/books?q=a&b");
    /// assert_eq!(login.as_str(), "/login?next=%2Fbooks%3Fq%3Da%26b");
    /// # Ok::<(), tower_nav::UrlError>(())
    /// ```
    #[must_use]
    pub fn with_query_pair(&self, name: &str, value: &str) -> Self {
        let mut query = self.query().unwrap_or_default().to_owned();
        form_urlencoded::Serializer::for_suffix(&mut query, 0).append_pair(name, value);
        Self::from_parts(self.path(), Some(&query), self.fragment())
    }

    /// Parses the first value of `name`.
    pub(crate) fn query_value<T>(&self, name: &str) -> Result<Option<T>, ValueError>
    where
        T: FromStr<Err: Display>,
    {
        self.query_values(name).next().unwrap_or(Ok(None))
    }

    /// Parses each value of `name`. An empty one that does not parse is `None`.
    pub(crate) fn query_values<T>(
        &self,
        name: &str,
    ) -> impl Iterator<Item = Result<Option<T>, ValueError>>
    where
        T: FromStr<Err: Display>,
    {
        let pairs = self.query_pairs().filter(move |(key, _)| key == name);
        pairs.map(move |(_, value)| {
            // A checkbox with no `value` sends "on". `T` need not be `'static`, so it has no `TypeId`.
            let is_ticked = value == "on" && type_name::<T>() == type_name::<bool>();
            match if is_ticked { "true" } else { &value }.parse() {
                Ok(parsed) => Ok(Some(parsed)),
                // A form sends its blank fields too.
                Err(_) if value.is_empty() => Ok(None),
                Err(reason) => Err(ValueError::invalid(UrlPart::Query, name, &value, &reason)),
            }
        })
    }

    /// Reads the whole query into a struct or a map.
    #[cfg(feature = "serde")]
    pub(crate) fn deserialize_query<T>(&self) -> Result<T, ValueError>
    where
        T: serde::de::DeserializeOwned,
    {
        super::de::from_query(&self.query_pairs().collect::<Vec<_>>())
    }
}
