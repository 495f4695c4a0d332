//! A path's params as a struct, a map or a tuple.

use std::borrow::Cow;

use serde::de::value::SeqDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::FieldError;
use super::value::Value;
use crate::location::{UrlPart, ValueError};

pub(crate) struct Param<'a> {
    pub(crate) name: &'a str,
    pub(crate) whole: &'a str,
    /// A splat can be read as a list.
    pub(crate) segments: Vec<Cow<'a, str>>,
}

impl Param<'_> {
    fn value(&self) -> Value<'_> {
        Value {
            segments: Some(&self.segments),
            ..Value::new(self.name, self.whole)
        }
    }
}

pub(crate) fn from_params<T: DeserializeOwned>(params: &[Param<'_>]) -> Result<T, ValueError> {
    T::deserialize(Params(params)).map_err(|error| error.within(UrlPart::Path))
}

/// Those that are left to read.
struct Params<'a>(&'a [Param<'a>]);

impl<'de> Deserializer<'de> for Params<'de> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_map(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        SeqDeserializer::new(self.0.iter().map(Param::value)).deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self.0 {
            [] => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    super::wrappers!(deserialize_seq);

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit_struct map struct enum identifier ignored_any
    }
}

/// Names the param in any error, also one that a type raises after it has read the text.
impl<'de> MapAccess<'de> for Params<'de> {
    type Error = FieldError;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, FieldError> {
        let key = self.0.first().map(|it| Value::new(it.name, it.name));
        key.map(|key| seed.deserialize(key)).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        seed: V,
    ) -> Result<V::Value, FieldError> {
        let param = self
            .0
            .split_off_first()
            .ok_or_else(|| de::Error::custom("a value has no name"))?;
        seed.deserialize(param.value())
            .map_err(|error| error.blame(param.name, Some(param.whole)))
    }
}
