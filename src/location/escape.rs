//! Which bytes each part of a URL escapes.
//!
//! The sets are one table of bits, because `percent_encoding::AsciiSet` cannot be asked about a
//! byte, and every request target is checked against them.

use percent_encoding::percent_encode_byte;

/// A set of bytes.
#[derive(Clone, Copy)]
pub(crate) struct Set(u8);

impl Set {
    /// The URL Standard's fragment percent-encode set.
    pub(super) const FRAGMENT: Self = Self(1);
    /// The URL Standard's special-query percent-encode set.
    pub(super) const QUERY: Self = Self(1 << 1);
    /// The URL Standard's path percent-encode set, and the backslash, which no normal path holds.
    pub(super) const PATH: Self = Self(1 << 2);
    /// What cannot stand for itself in one segment of a path.
    pub(crate) const SEGMENT: Self = Self(1 << 3);

    pub(crate) const fn contains(self, byte: u8) -> bool {
        MEMBERSHIP[byte as usize] & self.0 != 0
    }

    /// Whether any byte of `text` is in this set. Most texts have none, so it does not stop early.
    pub(super) fn is_in(self, text: &str) -> bool {
        let sets = text.bytes().map(|byte| MEMBERSHIP[usize::from(byte)]);
        sets.fold(0, |all, sets| all | sets) & self.0 != 0
    }

    /// Appends `byte`, escaped if it is in this set.
    pub(crate) fn push(self, out: &mut String, byte: u8) {
        if self.contains(byte) {
            out.push_str(percent_encode_byte(byte));
        } else {
            out.push(char::from(byte));
        }
    }

    /// Appends `text`, with the bytes of this set escaped.
    pub(crate) fn push_str(self, out: &mut String, text: &str) {
        text.bytes().for_each(|byte| self.push(out, byte));
    }
}

static MEMBERSHIP: [u8; 256] = {
    const fn add(table: &mut [u8; 256], set: Set, mut bytes: &[u8]) {
        while let [byte, rest @ ..] = bytes {
            table[*byte as usize] |= set.0;
            bytes = rest;
        }
    }

    // Controls, the space and everything beyond ASCII are escaped everywhere.
    let mut table = [Set::FRAGMENT.0 | Set::QUERY.0 | Set::PATH.0 | Set::SEGMENT.0; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = 0;
        byte += 1;
    }
    add(&mut table, Set::FRAGMENT, b"\"<>`");
    add(&mut table, Set::QUERY, b"\"<>#'");
    add(&mut table, Set::PATH, b"\"<>#?^`{}\\");
    add(&mut table, Set::SEGMENT, b"\"<>#?^`{}\\/%");
    table
};

/// The byte that the escape at the start of `text` stands for. A stray `%` is not an escape.
pub(crate) fn leading_escape(text: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *text else {
        return None;
    };
    let digit = |byte: u8| char::from(byte).to_digit(16);
    Some((digit(high)? * 16 + digit(low)?) as u8)
}
