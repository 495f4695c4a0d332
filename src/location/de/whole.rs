//! A whole query or form.

use std::cell::Cell;

use serde::de::value::MapDeserializer;
use serde::de::{DeserializeOwned, Deserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::FieldError;
use super::node::{Node, Pair, Sent};
use super::reader::Reader;
use super::value::Value;
use crate::location::{UrlPart, ValueError};

pub(crate) fn from_query<T: DeserializeOwned>(pairs: &[Pair<'_>]) -> Result<T, ValueError> {
    read::<T, false>(&mut Node::root(pairs)).map_err(|error| error.within(UrlPart::Query))
}

/// Gives `report` each field at fault, or `None` for the whole form, with a sentence for the visitor.
///
/// If there were faults, the value has stand-ins in it. There is none if a type refused every stand-in.
pub(crate) fn from_form<T: DeserializeOwned>(
    pairs: &[Pair<'_>],
    report: &mut dyn FnMut(Option<&str>, String),
) -> Option<T> {
    let mut root = Node::root(pairs);
    let result = read::<T, true>(&mut root);
    root.report_faults(report);
    match result {
        // A rule for the whole form may have been broken by a stand-in.
        Err(error) if !root.has_faults() => report(error.name.as_deref(), error.reason),
        result => return result.ok(),
    }
    None
}

fn read<T: DeserializeOwned, const IS_FORM: bool>(node: &mut Node<'_>) -> Result<T, FieldError> {
    loop {
        let is_mended = &Cell::new(false);
        let result = T::deserialize(Whole::<IS_FORM>(Reader { node, is_mended }));
        let is_final = match &result {
            _ if is_mended.get() => false,
            Ok(_) => !node.rewind(),
            Err(error) => !(IS_FORM && node.try_again(error, IS_FORM)),
        };
        if is_final {
            return result;
        }
    }
}

struct Whole<'n, 'de, const IS_FORM: bool>(Reader<'n, 'de, IS_FORM>);

impl<'de, const IS_FORM: bool> Deserializer<'de> for Whole<'_, 'de, IS_FORM> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.0.entries(&[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        self.0.entries(fields, visitor)
    }

    /// A list of names and values.
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let pairs = self.0.node.sent().filter_map(|Sent { pair, rest: name }| {
            Some((Value::new(name, name), Value::new(name, pair.as_text()?)))
        });
        MapDeserializer::new(pairs).deserialize_seq(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self.0.node.sent().count() {
            0 => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    super::wrappers!(deserialize_seq);

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit_struct map enum identifier ignored_any
    }
}
