//! Comparing a typed path's fields with its pattern, at compile time.
//!
//! The pattern's real parser allocates, and so cannot run then. This only finds the names, and leaves
//! all other faults for when the router is built.

use super::field::Arity;

/// What is wrong with these fields for the params of this pattern. A path that `keeps` can lack some.
pub const fn check(pattern: &str, fields: &[(&str, Arity)], keeps: bool) -> Option<Message> {
    let mut index = 0;
    while index < fields.len() {
        let (name, arity) = fields[index];
        index += 1;
        let fault = match (Params::of(pattern).find(name), arity) {
            (None, _) => {
                "is a field, but the pattern has no such param; a key of the query goes in `? { .. }`"
            }
            (_, Arity::Many) => "is a param, and so cannot be a `Vec`",
            (Some(true), Arity::One) => "is in an optional part, so make its field an `Option`",
            (Some(false), Arity::Optional) => {
                "is not in an optional part, so its field cannot be an `Option`"
            }
            _ => continue,
        };
        return Some(Message::new(name, fault));
    }

    let mut params = Params::of(pattern);
    while let Some((name, _)) = params.next() {
        let mut index = 0;
        while index < fields.len() && !is_same(fields[index].0, name) {
            index += 1;
        }
        if index == fields.len() && !keeps {
            return Some(Message::new(
                name,
                "is a param of the pattern, but has no field",
            ));
        }
    }
    None
}

/// A field's name, without the `r#` that a keyword needs.
pub const fn unraw(name: &str) -> &str {
    match name.as_bytes() {
        [b'r', b'#', ..] => name.split_at(2).1,
        _ => name,
    }
}

/// The names in a pattern, each with whether it is in an optional part.
struct Params<'a> {
    pattern: &'a str,
    index: usize,
    depth: isize,
}

impl<'a> Params<'a> {
    const fn of(pattern: &'a str) -> Self {
        Self {
            pattern,
            index: 0,
            depth: 0,
        }
    }

    const fn next(&mut self) -> Option<(&'a str, bool)> {
        let bytes = self.pattern.as_bytes();
        while self.index + 1 < bytes.len() {
            let (byte, start) = (bytes[self.index], self.index + 1);
            self.index = start;
            match (byte, bytes[start]) {
                (b'\\', _) | (b'{', b'{') => self.index += 1,
                (b'(', _) => self.depth += 1,
                (b')', _) => self.depth -= 1,
                (b':' | b'*' | b'{', first) if is_in_name(first) && !first.is_ascii_digit() => {
                    while self.index < bytes.len() && is_in_name(bytes[self.index]) {
                        self.index += 1;
                    }
                    let name = self.pattern.split_at(self.index).0.split_at(start).1;
                    return Some((name, self.depth > 0));
                }
                _ => {}
            }
        }
        None
    }

    const fn find(mut self, wanted: &str) -> Option<bool> {
        while let Some((name, is_optional)) = self.next() {
            if is_same(name, wanted) {
                return Some(is_optional);
            }
        }
        None
    }
}

/// No table of Unicode's letters is at hand, so `{name}` is needed before a sign such as `→`.
const fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

const fn is_same(a: &str, b: &str) -> bool {
    let (a, b, mut index) = (a.as_bytes(), b.as_bytes(), 0);
    while index < a.len() && index < b.len() && a[index] == b[index] {
        index += 1;
    }
    index == a.len() && index == b.len()
}

/// A sentence about a name, put together without allocating.
#[derive(Debug)]
pub struct Message {
    bytes: [u8; 256],
    len: usize,
}

impl Message {
    const fn new(name: &str, fault: &str) -> Self {
        let empty = Self {
            bytes: [0; 256],
            len: 0,
        };
        empty.with("`").with(name).with("` ").with(fault)
    }

    const fn with(mut self, text: &str) -> Self {
        if let Some((room, _)) = self
            .bytes
            .split_at_mut(self.len)
            .1
            .split_at_mut_checked(text.len())
        {
            room.copy_from_slice(text.as_bytes());
            self.len += text.len();
        }
        self
    }

    /// The sentence.
    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => unreachable!(),
        }
    }
}
