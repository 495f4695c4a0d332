//! What one pass over a path tells both the URL parser and the matcher.

use super::escape::Set;

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// How many slashes it has, up to 255.
    pub(crate) depth: u8,
    /// Whether it is known to have no dot segment, no escape and nothing that needs one.
    pub(crate) is_plain: bool,
}

// One sum holds three counts: of slashes, of dots, and of `%` and what must be escaped.
const DOT: u64 = 1 << 32;
const ESCAPE: u64 = 1 << 48;

static WEIGHTS: [u64; 256] = {
    let mut weights = [0; 256];
    let mut byte = 0;
    while byte < weights.len() {
        if Set::PATH.contains(byte as u8) {
            weights[byte] = ESCAPE;
        }
        byte += 1;
    }
    weights[b'/' as usize] = 1;
    weights[b'.' as usize] = DOT;
    weights[b'%' as usize] = ESCAPE;
    weights
};

impl Shape {
    #[inline]
    pub(crate) fn of(path: &str) -> Self {
        let weights = path.bytes().map(|byte| WEIGHTS[usize::from(byte)]);
        let sum = weights.fold(0, u64::wrapping_add);
        // In a longer path the count of escapes can wrap around.
        let has_no_escapes = sum < ESCAPE && path.len() <= u16::MAX.into();
        Self {
            depth: u8::try_from(sum % DOT).unwrap_or(u8::MAX),
            is_plain: has_no_escapes && (sum < DOT || !has_leading_dot(path)),
        }
    }
}

fn has_leading_dot(path: &str) -> bool {
    path.as_bytes().windows(2).any(|pair| pair == b"/.")
}
