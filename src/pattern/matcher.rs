//! Finds the pattern that a path belongs to.

use super::Pattern;
use super::captures::Captures;
use super::search::Search;
use super::variant::Variant;
use crate::location::Shape;

/// A table of patterns, ready for look-ups.
pub(crate) struct Matcher(Search);

/// The pairs of patterns that precedence cannot tell apart. Each has its lower index first, and that
/// pattern is the one that is found.
type Ambiguous = Vec<(usize, usize)>;

impl Matcher {
    pub(crate) fn new(patterns: &[&Pattern]) -> (Self, Ambiguous) {
        let (variants, ambiguous) = rank(patterns);
        (Self(Search::new(variants)), ambiguous)
    }

    /// The index of the pattern that a canonical path belongs to.
    ///
    /// A match fills `captures`, which must be empty. Returning them would copy them at every level.
    #[inline]
    pub(crate) fn find(&self, path: &str, shape: Shape, captures: &mut Captures) -> Option<usize> {
        // A span cannot point into a longer one.
        u32::try_from(path.len()).ok()?;
        self.0.find(path, shape.depth, captures)
    }
}

/// The variants in order of precedence, each with the index of its pattern; and the ambiguous pairs.
pub(super) fn rank(patterns: &[&Pattern]) -> (Vec<(usize, Variant)>, Ambiguous) {
    let mut ranked = Vec::new();
    for (index, pattern) in patterns.iter().enumerate() {
        let variants = pattern.variants.iter().enumerate();
        ranked.extend(variants.map(|(position, variant)| (variant.precedence(), index, position)));
    }
    ranked.sort_unstable();
    // Within one pattern, equal variants are no mistake: the first is taken.
    ranked.dedup_by(|a, b| (&a.0, a.1) == (&b.0, b.1));

    let mut variants: Vec<(usize, Variant)> = Vec::new();
    let mut ambiguous = Vec::new();
    for equals in ranked.chunk_by(|a, b| a.0 == b.0) {
        for (position, first) in equals.iter().enumerate() {
            for pair in equals[position + 1..]
                .iter()
                .map(|second| (first.1, second.1))
            {
                if let Err(place) = ambiguous.binary_search(&pair) {
                    ambiguous.insert(place, pair);
                }
            }
        }
        let (_, pattern, position) = equals[0];
        let variant = &patterns[pattern].variants[position];
        // A variant that omits a splat is never reached behind one of the same shape.
        let is_hidden = variant.omits_splat
            && variants
                .last()
                .is_some_and(|(_, last)| last.skeleton() == variant.skeleton());
        if !is_hidden {
            variants.push((pattern, variant.clone()));
        }
    }
    (variants, ambiguous)
}
