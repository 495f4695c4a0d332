//! Reading and extending a query, in the format that HTML forms use.

use std::any::type_name;
use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use super::Location;
use super::error::{UrlPart, ValueError};
use super::spellings::{is_unticked, respell};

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

    /// Parses the first value of `name`. Of a checkbox and its hidden twin, the box counts.
    pub(crate) fn query_value<T>(&self, name: &str) -> Result<Option<T>, ValueError>
    where
        T: FromStr<Err: Display>,
    {
        let values = || self.query_pairs().filter(|it| it.0 == name).map(|it| it.1);
        let ticked = is_bool::<T>().then(|| values().find(|it| !is_unticked(it)));
        let value = ticked.flatten().or_else(|| values().next());
        value.map_or(Ok(None), |value| parse(name, &value))
    }

    /// Parses each value of `name` and of `name[]`.
    pub(crate) fn query_values<T>(
        &self,
        name: &str,
    ) -> impl Iterator<Item = Result<Option<T>, ValueError>>
    where
        T: FromStr<Err: Display>,
    {
        let is_own = move |key: &str| matches!(key.strip_prefix(name), Some("" | "[]"));
        let pairs = self.query_pairs().filter(move |(key, _)| is_own(key));
        pairs.map(|(key, value)| parse(&key, &value))
    }

    /// Reads the whole query into a struct or a map.
    #[cfg(feature = "serde")]
    pub(crate) fn deserialize_query<T>(&self) -> Result<T, ValueError>
    where
        T: serde::de::DeserializeOwned,
    {
        let pairs = self
            .query_pairs()
            .map(|(name, text)| super::de::Pair::text(name, text));
        super::de::from_query(&Vec::from_iter(pairs))
    }
}

/// `T` need not be `'static`, so it has no `TypeId`.
fn is_bool<T>() -> bool {
    type_name::<T>() == type_name::<bool>()
}

/// An empty value that does not parse is `None`, since a form sends its blank fields too.
fn parse<T: FromStr<Err: Display>>(name: &str, value: &str) -> Result<Option<T>, ValueError> {
    // A checkbox with no `value` sends "on".
    match if value == "on" && is_bool::<T>() {
        "true"
    } else {
        value
    }
    .parse()
    {
        Ok(parsed) => Ok(Some(parsed)),
        Err(_) if value.is_empty() => Ok(None),
        Err(reason) => match respell(value).iter().find_map(|it| it.parse().ok()) {
            None => Err(ValueError::invalid(UrlPart::Query, name, value, &reason)),
            parsed => Ok(parsed),
        },
    }
}
