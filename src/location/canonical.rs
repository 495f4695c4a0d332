//! One spelling for each path, so that patterns, filters and caches all judge the same text.
//!
//! In canonical text a byte is escaped, in upper case, exactly if it cannot stand for itself in a
//! segment. So `%2F` stays distinct from `/`, and every `%` starts an escape.

use super::Location;
use super::escape::{Set, leading_escape};

impl Location {
    /// This location with its path in canonical spelling, unless it has that already.
    #[inline]
    pub(crate) fn respelled(&self) -> Option<Self> {
        match self.shape.is_plain {
            true => None,
            false => self.respell_escapes(),
        }
    }

    /// Makes this canonical. If it was not, gives what it was.
    #[inline]
    pub(crate) fn respell(&mut self) -> Option<Box<Self>> {
        let canonical = self.respelled()?;
        Some(Box::new(std::mem::replace(self, canonical)))
    }

    pub(crate) fn to_canonical(&self) -> Self {
        self.respelled().unwrap_or_else(|| self.clone())
    }

    fn respell_escapes(&self) -> Option<Self> {
        let mut rest = self.path().as_bytes();
        if (0..rest.len()).all(|at| rest[at] != b'%' || is_canonical_escape(&rest[at..])) {
            return None;
        }
        let mut path = String::with_capacity(rest.len());
        while let Some(&byte) = rest.first() {
            let escape = leading_escape(rest);
            match byte {
                b'/' => path.push('/'),
                _ => Set::SEGMENT.push(&mut path, escape.unwrap_or(byte)),
            }
            rest = &rest[if escape.is_some() { 3 } else { 1 }..];
        }
        Some(self.with_normal_path(&path))
    }
}

fn is_canonical_escape(text: &[u8]) -> bool {
    leading_escape(text).is_some_and(|byte| Set::SEGMENT.contains(byte))
        && !text[1..3].iter().any(u8::is_ascii_lowercase)
}
