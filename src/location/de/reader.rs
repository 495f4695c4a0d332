//! A node as whatever type is asked for.

use std::cell::Cell;

use serde::de::value::SeqDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Error as _, MapAccess, SeqAccess, Visitor};
use serde::forward_to_deserialize_any;

use super::FieldError;
use super::input::Input;
use super::mend::{STAND_INS, State};
use super::node::{Content, Node, Pair};
use super::value::Value;
use crate::location::spellings::is_unticked;

/// A form forgives more than a query does, and goes on after a fault.
pub(super) struct Reader<'n, 'de, const IS_FORM: bool> {
    pub(super) node: &'n mut Node<'de>,
    /// Set when a node has been mended. The error that is then on its way out is no news.
    pub(super) is_mended: &'n Cell<bool>,
}

impl<'n, 'de, const IS_FORM: bool> Reader<'n, 'de, IS_FORM> {
    /// Its one value.
    fn input(&self) -> Result<Input<'de>, FieldError> {
        let node = &*self.node;
        let respelt = node.only().and_then(|it| it.respellings.get());
        let (sentence, reason) = match (node.state, node.only().and_then(Pair::as_text)) {
            (State::StandIn(index), _) => return Ok(Input::StandIn(STAND_INS[index])),
            (State::Respelt(index), _) if let Some(text) = respelt.and_then(|it| it.get(index)) => {
                return Ok(Input::Sent(text));
            }
            (_, Some(text)) => return Ok(Input::Sent(text)),
            _ if node.sent().next().is_none() => return Ok(Input::Absent),
            _ if node.sent().any(|it| !it.rest.is_empty()) => {
                ("This field takes a single value.", "it has parts")
            }
            _ if node.sent().any(|it| !it.is_text()) => {
                ("This field cannot take this file.", "it is a file")
            }
            _ => (
                "This field was sent more than once.",
                "it is given more than once",
            ),
        };
        Err(FieldError::custom(if IS_FORM { sentence } else { reason }))
    }

    fn in_url(input: Input<'de>) -> Result<Value<'de>, FieldError> {
        match input {
            Input::Sent(text) => Ok(Value::new("", text)),
            _ => Err(FieldError::custom("it is missing")),
        }
    }

    fn is_stand_in(&self) -> bool {
        matches!(self.node.state, State::StandIn(_))
    }

    fn file(&self) -> Option<&'de [u8]> {
        match self.node.only()?.content {
            Content::File(bytes)
                if matches!(self.node.state, State::Sent | State::Respelt(1..)) =>
            {
                Some(bytes)
            }
            _ => None,
        }
    }

    fn has_parts(&self) -> bool {
        let node = &*self.node;
        !self.is_stand_in() && (node.parts.is_some() || node.sent().any(|it| !it.rest.is_empty()))
    }

    fn parts(self, can_turn: bool) -> Parts<'n, 'de, IS_FORM> {
        let left = match self.is_stand_in() {
            true => 0,
            false => self.node.parts.as_ref().map_or(0, Vec::len),
        };
        let next = self.node.start;
        Parts {
            whole: self,
            next,
            left,
            can_turn,
            current: 0,
        }
    }

    pub(super) fn entries<V: Visitor<'de>>(
        self,
        declared: &[&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        self.node.split_by_key(declared)?;
        visitor.visit_map(self.parts(true))
    }

    /// Its items differ by their place, so they are always read in order.
    fn tuple<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.items(true, visitor)
    }

    fn items<V: Visitor<'de>>(self, is_tuple: bool, visitor: V) -> Result<V::Value, FieldError> {
        // Some frameworks put a blank hidden field in front of a file input.
        if self.node.parts.is_none() && self.node.sent().any(|it| !it.is_text()) {
            self.node
                .retain(|it| !it.rest.is_empty() || it.pair.as_text() != Some(""));
        }
        if let Some(bytes) = self.file() {
            return SeqDeserializer::new(bytes.iter().copied()).deserialize_any(visitor);
        }
        if !self.is_stand_in() {
            if self.node.is_bare_item {
                return self.deserialize_str(visitor);
            }
            self.node.split_by_index()?;
        }
        let mut parts = self.parts(!is_tuple);
        let (count, list) = (parts.left, visitor.visit_seq(&mut parts)?);
        match parts.left {
            0 => Ok(list),
            left => Err(FieldError::invalid_length(
                count,
                &&*format!("{} items", count - left),
            )),
        }
    }
}

macro_rules! one_value {
    ($($method:ident $(($($argument:ident: $type:ty),*))?)*) => {$(
        fn $method<V: Visitor<'de>>(self, $($($argument: $type,)*)? visitor: V) -> Result<V::Value, FieldError> {
            match (IS_FORM, self.input()?) {
                (true, input) => input.$method($($($argument,)*)? visitor),
                (false, input) => Self::in_url(input)?.$method($($($argument,)*)? visitor),
            }
        }
    )*};
}

impl<'de, const IS_FORM: bool> Deserializer<'de> for Reader<'_, 'de, IS_FORM> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match (self.file(), self.has_parts()) {
            (Some(bytes), _) => visitor.visit_borrowed_bytes(bytes),
            (_, true) if !self.node.sent().all(|it| it.has_no_key()) => self.entries(&[], visitor),
            (_, true) => self.items(false, visitor),
            _ if !self.is_stand_in() && self.node.own().nth(1).is_some() => {
                self.items(false, visitor)
            }
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let texts = || self.node.own().filter_map(Pair::as_text);
        let input = match texts()
            .find(|it| !is_unticked(it))
            .or_else(|| texts().last())
        {
            Some(text) if !self.is_stand_in() => Input::Sent(text),
            _ => self.input()?,
        };
        match IS_FORM {
            true => input.deserialize_bool(visitor),
            false => Self::in_url(input)?.deserialize_bool(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self.is_stand_in() || (self.node.parts.is_none() && self.node.is_blank(IS_FORM)) {
            true => visitor.visit_none(),
            false => visitor.visit_some(self),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.node.is_list = true;
        self.deserialize_any(visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.items(false, visitor)
    }

    super::wrappers!(tuple);

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        match self.has_parts() || (!self.is_stand_in() && self.node.sent().next().is_none()) {
            true => self.entries(fields, visitor),
            false => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        visitor.visit_unit()
    }

    one_value! {
        deserialize_str deserialize_string deserialize_char deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    forward_to_deserialize_any! { unit_struct identifier }
}

/// Reads a node's parts from its `start` on, and mends one that is refused.
struct Parts<'n, 'de, const IS_FORM: bool> {
    whole: Reader<'n, 'de, IS_FORM>,
    next: usize,
    left: usize,
    can_turn: bool,
    current: usize,
}

impl<'de, const IS_FORM: bool> Parts<'_, 'de, IS_FORM> {
    fn advance(&mut self) -> Option<()> {
        let parts = self.whole.node.parts.as_ref()?;
        loop {
            self.left = self.left.checked_sub(1)?;
            self.current = self.next % parts.len();
            self.next += 1;
            if !matches!(parts[self.current].state, State::Dropped | State::Forgotten) {
                return Some(());
            }
        }
    }

    fn read<T>(
        &mut self,
        read: impl FnOnce(Reader<'_, 'de, IS_FORM>) -> Result<T, FieldError>,
    ) -> Result<T, FieldError> {
        let (parts, is_mended) = (self.whole.node.parts.as_mut(), self.whole.is_mended);
        let node = parts.and_then(|it| it.get_mut(self.current));
        let node = node.ok_or_else(|| FieldError::custom("a value has no name"))?;
        read(Reader { node, is_mended }).map_err(|error| self.mend(error))
    }

    fn mend(&mut self, error: FieldError) -> FieldError {
        let Reader {
            node: whole,
            is_mended,
        } = &mut self.whole;
        if self.can_turn {
            whole.start = self.current;
        }
        let part = whole.parts.as_mut().and_then(|it| it.get_mut(self.current));
        let Some(part) = part.filter(|_| !is_mended.get()) else {
            return error;
        };
        if part.try_again(&error, IS_FORM) {
            is_mended.set(true);
        } else if IS_FORM && !part.is_bare_item {
            part.stand_in(&error);
            is_mended.set(true);
        } else {
            whole.start = 0;
            return part.blame(error);
        }
        error
    }
}

impl<'de, const IS_FORM: bool> MapAccess<'de> for Parts<'_, 'de, IS_FORM> {
    type Error = FieldError;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, FieldError> {
        let key = |part: Reader<'_, 'de, IS_FORM>| {
            seed.deserialize(Value::new(part.node.key, part.node.key))
        };
        self.advance().map(|()| self.read(key)).transpose()
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        seed: V,
    ) -> Result<V::Value, FieldError> {
        self.read(|part| seed.deserialize(part))
    }
}

impl<'de, const IS_FORM: bool> SeqAccess<'de> for Parts<'_, 'de, IS_FORM> {
    type Error = FieldError;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, FieldError> {
        self.advance()
            .map(|()| self.next_value_seed(seed))
            .transpose()
    }
}
