//! One field's text as whatever type is asked for.

use std::borrow::Cow;

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::FieldError;

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    pub(super) name: &'a str,
    pub(super) whole: Option<&'a str>,
    /// `None` inside a list, since lists do not nest.
    pub(super) items: Option<&'a [Cow<'a, str>]>,
}

impl<'a> Value<'a> {
    pub(super) fn key(name: &'a str) -> Self {
        Self::item(name, name)
    }

    pub(super) fn item(name: &'a str, text: &'a str) -> Self {
        Self {
            name,
            whole: Some(text),
            items: None,
        }
    }

    /// Names this value in `error`, unless one of its items is named already.
    pub(super) fn blame(self, mut error: FieldError) -> FieldError {
        if error.name.is_none() {
            error.name = Some(self.name.to_owned());
            error.value = self.whole.map(str::to_owned);
        }
        error
    }

    fn read<T>(self, read: impl FnOnce(&'a str) -> Result<T, FieldError>) -> Result<T, FieldError> {
        self.whole
            .ok_or_else(|| FieldError::custom("it is given more than once"))
            .and_then(read)
            .map_err(|error| self.blame(error))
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
        match self.whole {
            Some(_) => self.deserialize_str(visitor),
            None => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.read(|text| visitor.visit_borrowed_str(text))
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.deserialize_str(visitor)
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
        match self.whole {
            Some("") => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let Some(items) = self.items else {
            return self.deserialize_str(visitor);
        };
        SeqDeserializer::new(items.iter().map(|item| Self::item(self.name, item)))
            .deserialize_any(visitor)
            .map_err(|error| self.blame(error))
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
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

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        self.read(|text| visitor.visit_enum(text.into_deserializer()))
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_unit()
    }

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
        bytes byte_buf unit_struct tuple_struct map struct identifier ignored_any
    }
}
