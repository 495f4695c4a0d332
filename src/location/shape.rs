//! What one pass over a path tells both the URL parser and the matcher.

use super::escape::Set;
use crate::platform::IS_BROWSER;

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    /// How many slashes it has, up to 255.
    pub(crate) depth: u8,
    /// Whether it is known to have no dot, no escape and nothing that needs one.
    pub(crate) is_plain: bool,
}

/// Slashes are counted below this, and the bytes that are not plain from it up.
const NOT_PLAIN: u64 = 1 << 32;

static WEIGHTS: [u64; 256] = {
    let mut weights = [0; 256];
    let mut byte = 0;
    while byte < weights.len() {
        if Set::PATH.contains(byte as u8) || Set::DOT.contains(byte as u8) {
            weights[byte] = NOT_PLAIN;
        }
        byte += 1;
    }
    weights[b'/' as usize] = 1;
    weights
};

impl Shape {
    #[inline]
    pub(crate) fn of(path: &str) -> Self {
        if IS_BROWSER {
            // It has no trees to choose among, and no use for a short cut.
            return Self {
                depth: 0,
                is_plain: false,
            };
        }
        let weights = path.bytes().map(|byte| WEIGHTS[usize::from(byte)]);
        let sum = weights.fold(0, u64::wrapping_add);
        Self {
            depth: u8::try_from(sum % NOT_PLAIN).unwrap_or(u8::MAX),
            is_plain: sum < NOT_PLAIN,
        }
    }
}
