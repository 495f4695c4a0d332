//! One value of a form. People type these, so it forgives more than a URL's [`Value`](super::value::Value) does, and its
//! errors are sentences for them.

use std::num::{IntErrorKind, ParseIntError};
use std::str::FromStr;

use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::FieldError;
use crate::location::spellings::is_unticked;

pub(super) const BLANK: &str = "Fill in this field.";
const NO_OPTION: &str = "Choose one of the options.";

#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Sent(&'a str),
    /// A browser sends nothing for a box that is not ticked, or a list with nothing chosen.
    Absent,
    /// Any value of the type that is asked for, in place of one that is at fault. A string is this text.
    StandIn(&'static str),
}

impl<'a> Input<'a> {
    fn text(self, stand_in: &'a str) -> Result<&'a str, FieldError> {
        match self {
            Self::Sent(text) => Ok(text),
            Self::Absent => Err(FieldError::custom(BLANK)),
            Self::StandIn(_) => Ok(stand_in),
        }
    }

    /// The stand-in is 1, which types that refuse 0 take too.
    fn number(self) -> Result<&'a str, FieldError> {
        match self.text("1")?.trim() {
            "" => Err(FieldError::custom(BLANK)),
            text => Ok(text),
        }
    }

    fn integer<T: FromStr<Err = ParseIntError>>(self) -> Result<T, FieldError> {
        let text = self.number()?;
        text.parse().map_err(|error: ParseIntError| {
            FieldError::custom(match error.kind() {
                IntErrorKind::PosOverflow => "Enter a smaller number.",
                IntErrorKind::NegOverflow => "Enter a larger number.",
                _ if text
                    .strip_prefix('-')
                    .is_some_and(|it| it.parse::<T>().is_ok()) =>
                {
                    "Enter a number that is not negative."
                }
                _ => "Enter a whole number.",
            })
        })
    }

    /// Rust reads `NaN` and `inf` as numbers, and `NaN` would pass every check of a range.
    fn float<T: FromStr + Copy + Into<f64>>(self) -> Result<T, FieldError> {
        let parsed = self.number()?.parse().ok();
        let finite = parsed.filter(|it: &T| (*it).into().is_finite());
        finite.ok_or_else(|| FieldError::custom("Enter a number."))
    }
}

macro_rules! read_then_visit {
    ($($method:ident => $read:ident, $visit:ident;)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
            visitor.$visit(self.$read()?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Input<'de> {
    type Error = FieldError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self {
            Self::StandIn(text) => visitor.visit_borrowed_str(text),
            _ => visitor.visit_borrowed_str(self.text("")?),
        }
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        let parsed = self.text("a")?.parse();
        visitor.visit_char(parsed.map_err(|_| FieldError::custom("Enter one character."))?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, FieldError> {
        match self {
            Self::Sent("on" | "true" | "yes" | "1") => visitor.visit_bool(true),
            Self::Sent(text) if !is_unticked(text) => Err(FieldError::custom(NO_OPTION)),
            _ => visitor.visit_bool(false),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, FieldError> {
        let text = self.text(variants.first().copied().unwrap_or_default());
        let chosen = text.and_then(|text| visitor.visit_enum(text.into_deserializer()));
        chosen.map_err(|_| FieldError::custom(NO_OPTION))
    }

    read_then_visit! {
        deserialize_i8 => integer, visit_i8;
        deserialize_i16 => integer, visit_i16;
        deserialize_i32 => integer, visit_i32;
        deserialize_i64 => integer, visit_i64;
        deserialize_i128 => integer, visit_i128;
        deserialize_u8 => integer, visit_u8;
        deserialize_u16 => integer, visit_u16;
        deserialize_u32 => integer, visit_u32;
        deserialize_u64 => integer, visit_u64;
        deserialize_u128 => integer, visit_u128;
        deserialize_f32 => float, visit_f32;
        deserialize_f64 => float, visit_f64;
    }

    forward_to_deserialize_any! {
        str string bytes byte_buf option unit unit_struct newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
