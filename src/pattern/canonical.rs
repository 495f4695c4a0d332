//! One spelling for each path, so that literal text matches however it is escaped.
//!
//! In canonical text a byte is escaped, in upper case, exactly if it cannot stand for itself in a
//! segment. So `%2F` stays distinct from `/`, and every `%` starts an escape.

use crate::location::escape::{Set, leading_escape};

/// A path in canonical spelling, and the way back to the original.
pub(super) struct Respelled {
    pub(super) text: String,
    /// For each offset in `text`, and its end, the offset in the original.
    origins: Vec<usize>,
}

impl Respelled {
    /// Respells a normal path, unless it is canonical already.
    pub(super) fn new(path: &str) -> Option<Self> {
        let bytes = path.as_bytes();
        if (0..bytes.len()).all(|at| bytes[at] != b'%' || is_canonical_escape(&bytes[at..])) {
            return None;
        }
        let mut text = String::with_capacity(path.len());
        let mut origins = Vec::with_capacity(path.len() + 1);
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            let escape = leading_escape(&bytes[at..]);
            match byte {
                b'/' => text.push('/'),
                _ => Set::SEGMENT.push(&mut text, escape.unwrap_or(byte)),
            }
            origins.resize(text.len(), at);
            at += if escape.is_some() { 3 } else { 1 };
        }
        origins.push(at);
        Some(Self { text, origins })
    }

    pub(super) fn origin(&self, offset: usize) -> usize {
        self.origins[offset]
    }
}

fn is_canonical_escape(text: &[u8]) -> bool {
    leading_escape(text).is_some_and(|byte| Set::SEGMENT.contains(byte))
        && !text[1..3].iter().any(u8::is_ascii_lowercase)
}

/// Whether canonical text can be cut at `at` without splitting an escape or a character.
pub(super) fn is_boundary(text: &[u8], at: usize) -> bool {
    let in_escape = matches!(text[..at], [.., b'%'] | [.., b'%', _]);
    let in_character = matches!(text[at..], [b'%', b'8' | b'9' | b'A' | b'B', ..]);
    !in_escape && !in_character
}
