//! Finds the best variant for a path by trying each in turn. This is the search that a browser uses.

use crate::pattern::variant::Variant;
use crate::pattern::{Captures, glob};

/// Variants in order of precedence, each with the index of its pattern.
pub(super) struct Search(Vec<(usize, Variant)>);

impl Search {
    pub(super) fn new(variants: Vec<(usize, Variant)>) -> Self {
        Self(variants)
    }

    /// The pattern of the best variant for a canonical path.
    pub(super) fn find(&self, path: &str, _depth: u8, captures: &mut Captures) -> Option<usize> {
        self.0.iter().find_map(|(pattern, variant)| {
            *captures = glob::captures(variant, path)?;
            Some(*pattern)
        })
    }
}
