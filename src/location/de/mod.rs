//! Path params, queries and forms as serde types.
//!
//! The form crates do not fit: they cannot read a splat both whole and as segments, their errors do
//! not name the key, and they read a blank field as `None` for a few types at most.

mod form;
mod input;
mod value;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::forward_to_deserialize_any;

pub(crate) use self::form::from_form;
use self::value::Value;
use super::error::{UrlPart, ValueError};

/// Everything that a URL gives for one name.
pub(crate) struct Field<'a> {
    pub(crate) name: &'a str,
    /// The field as one value. A repeated query key has none.
    pub(crate) whole: Option<&'a str>,
    /// The field as a list: the values of a query key, or the segments of a splat.
    pub(crate) items: Items<'a>,
}

pub(crate) enum Items<'a> {
    One(Cow<'a, str>),
    Many(Vec<Cow<'a, str>>),
}

impl Field<'_> {
    fn value(&self) -> Value<'_> {
        Value {
            name: self.name,
            whole: self.whole,
            items: Some(match &self.items {
                Items::One(item) => std::slice::from_ref(item),
                Items::Many(items) => items,
            }),
        }
    }
}

/// A field, with the rules by which its text is read.
trait Readable {
    fn field(&self) -> &Field<'_>;
    fn deserializer(&self) -> impl Deserializer<'_, Error = FieldError>;
}

impl Readable for Field<'_> {
    fn field(&self) -> &Field<'_> {
        self
    }

    fn deserializer(&self) -> impl Deserializer<'_, Error = FieldError> {
        self.value()
    }
}

type Pair<'a> = (Cow<'a, str>, Cow<'a, str>);

pub(crate) fn from_params<T: DeserializeOwned>(fields: &[Field<'_>]) -> Result<T, ValueError> {
    T::deserialize(Fields {
        fields,
        pairs: None,
    })
    .map_err(|error| error.within(UrlPart::Path))
}

pub(super) fn from_query<T: DeserializeOwned>(pairs: &[Pair<'_>]) -> Result<T, ValueError> {
    T::deserialize(Fields {
        fields: &group(pairs),
        pairs: Some(pairs),
    })
    .map_err(|error| error.within(UrlPart::Query))
}

/// Gathers the values of repeated keys, in order of first appearance.
fn group<'a>(pairs: &'a [Pair<'_>]) -> Vec<Field<'a>> {
    let mut fields: Vec<Field<'a>> = Vec::with_capacity(pairs.len());
    let mut positions = BTreeMap::new();
    for (name, value) in pairs {
        let position = *positions.entry(name).or_insert(fields.len());
        let item = Cow::Borrowed(&**value);
        if let Some(field) = fields.get_mut(position) {
            field.whole = None;
            match &mut field.items {
                Items::One(first) => field.items = Items::Many(vec![first.clone(), item]),
                Items::Many(items) => items.push(item),
            }
        } else {
            fields.push(Field {
                name,
                whole: Some(value),
                items: Items::One(item),
            });
        }
    }
    fields
}

struct Fields<'a, F> {
    fields: &'a [F],
    /// A query or a form as it was written. A path has none.
    pairs: Option<&'a [Pair<'a>]>,
}

impl<'de, F: Readable> Deserializer<'de> for Fields<'de, F> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_map(Entries {
            fields: self.fields.iter(),
            current: None,
        })
    }

    /// A path is a list of values, and a query a list of pairs.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let Some(pairs) = self.pairs else {
            let values = self.fields.iter().map(|it| it.field().value());
            return SeqDeserializer::new(values).deserialize_any(visitor);
        };
        let pairs = pairs
            .iter()
            .map(|(name, text)| (Value::key(name), Value::item(name, text)));
        MapDeserializer::new(pairs).deserialize_seq(visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self.fields {
            [] => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit_struct map struct enum identifier ignored_any
    }
}

/// Names the field in any error, also one that a type raises after it has read the text.
struct Entries<'a, F> {
    fields: std::slice::Iter<'a, F>,
    current: Option<&'a F>,
}

impl<'de, F: Readable> MapAccess<'de> for Entries<'de, F> {
    type Error = FieldError;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, FieldError> {
        self.current = self.fields.next();
        let key = self.current.map(|it| Value::key(it.field().name));
        key.map(|key| seed.deserialize(key)).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        seed: V,
    ) -> Result<V::Value, FieldError> {
        let current = self
            .current
            .ok_or_else(|| de::Error::custom("a value has no name"))?;
        seed.deserialize(current.deserializer())
            .map_err(|error| current.field().value().blame(error))
    }
}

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
