//! One text in a URL, as whatever type is asked for.

use std::borrow::Cow;

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::FieldError;

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub(super) name: &'a str,
    pub(super) text: &'a str,
    /// A path's param can be read as a list of these.
    pub(super) segments: Option<&'a [Cow<'a, str>]>,
}

impl<'a> Value<'a> {
    pub(super) fn new(name: &'a str, text: &'a str) -> Self {
        let segments = None;
        Self {
            name,
            text,
            segments,
        }
    }

    fn read<T>(self, read: impl FnOnce(&'a str) -> Result<T, FieldError>) -> Result<T, FieldError> {
        read(self.text).map_err(|error| error.blame(self.name, Some(self.text)))
    }
}

impl<'de> IntoDeserializer<'de, FieldError> for Value<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! parse_then_visit {
    ($($method:ident => $visit:ident,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
            self.read(|text| visitor.$visit(text.parse().map_err(FieldError::custom)?))
        }
    )*};
}

impl<'de> Deserializer<'de> for Value<'de> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.read(|text| visitor.visit_borrowed_str(text))
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.read(|text| match text {
            // A checkbox with no `value` sends "on".
            "true" | "on" => visitor.visit_bool(true),
            "false" => visitor.visit_bool(false),
            _ => Err(FieldError::custom("expected `true`, `on` or `false`")),
        })
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self.text {
            "" => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let Some(segments) = self.segments else {
            return self.deserialize_any(visitor);
        };
        let items = segments.iter().map(|it| Self::new(self.name, it));
        self.read(|_| SeqDeserializer::new(items).deserialize_any(visitor))
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        self.read(|text| visitor.visit_enum(text.into_deserializer()))
    }

    super::wrappers!(deserialize_seq);

    parse_then_visit! {
        deserialize_i8 => visit_i8,
        deserialize_i16 => visit_i16,
        deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64,
        deserialize_i128 => visit_i128,
        deserialize_u8 => visit_u8,
        deserialize_u16 => visit_u16,
        deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64,
        deserialize_u128 => visit_u128,
        deserialize_f32 => visit_f32,
        deserialize_f64 => visit_f64,
        deserialize_char => visit_char,
    }

    forward_to_deserialize_any! {
        str string bytes byte_buf unit_struct map struct identifier ignored_any
    }
}
