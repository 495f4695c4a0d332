//! Path params, queries and forms as serde types.
//!
//! The form crates do not fit: they cannot read a splat both whole and as segments, their errors do
//! not name the key, and they read a blank field as `None` for a few types at most.
//!
//! A query or a form is a tree of nodes, which grows as the type asks for structs, maps and lists. serde stops
//! at the first fault. So the node at fault is mended, and the tree is read again, until it gives a value.

mod input;
mod mend;
mod node;
mod params;
mod reader;
mod value;
mod whole;

use std::fmt::{self, Display};

use serde::de;

pub(crate) use self::node::Pair;
pub(crate) use self::params::{Param, from_params};
pub(crate) use self::whole::{from_form, from_query};
use super::error::{UrlPart, ValueError};

/// The methods of a `Deserializer` that read a tuple by `$tuple`, a newtype as its inside, and `()` as nothing.
macro_rules! wrappers {
    ($tuple:ident) => {
        fn deserialize_tuple<V: Visitor<'de>>(
            self,
            _: usize,
            visitor: V,
        ) -> Result<V::Value, FieldError> {
            self.$tuple(visitor)
        }

        fn deserialize_tuple_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            _: usize,
            visitor: V,
        ) -> Result<V::Value, FieldError> {
            self.$tuple(visitor)
        }

        fn deserialize_newtype_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            visitor: V,
        ) -> Result<V::Value, FieldError> {
            visitor.visit_newtype_struct(self)
        }

        fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
            visitor.visit_unit()
        }
    };
}
use wrappers;

/// An error that learns which field it is about on its way out.
#[derive(Debug)]
struct FieldError {
    name: Option<String>,
    value: Option<String>,
    reason: String,
    /// The name again, if the fault is that a struct has this field and was not given it.
    missing: Option<&'static str>,
}

impl FieldError {
    /// Names the field, unless something inside it is named already.
    fn blame(mut self, name: &str, value: Option<&str>) -> Self {
        if self.name.is_none() {
            (self.name, self.value) = (Some(name.to_owned()), value.map(str::to_owned));
        }
        self
    }

    fn within(self, source: UrlPart) -> ValueError {
        ValueError::new(
            source,
            self.name.as_deref(),
            self.value.as_deref(),
            &self.reason,
        )
    }
}

impl de::Error for FieldError {
    fn custom<T: Display>(reason: T) -> Self {
        Self {
            name: None,
            value: None,
            reason: reason.to_string(),
            missing: None,
        }
    }

    fn missing_field(name: &'static str) -> Self {
        Self {
            name: Some(name.to_owned()),
            missing: Some(name),
            ..Self::custom("it is missing")
        }
    }
}

impl Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

impl std::error::Error for FieldError {}
