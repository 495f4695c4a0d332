//! The variants that matchit can hold, arranged so that none of its quirks show.
//!
//! Where a tree offers both literal text and a wildcard, matchit allocates a stack to backtrack
//! with, and where it offers a param and a splat, matchit refuses the route. So at each such fork
//! the weaker branch moves to a later tree. The first tree that matches then has the best match.

use crate::pattern::variant::{Piece, Variant};

/// The most trees that a path is looked up in. The last takes all that is left, forks included.
const MAX_TREES: usize = 4;
/// matchit panics beyond this.
const MAX_MATCHIT_PARAMS: usize = 25;

/// Keys stand for wildcards with bytes that sort after all text, as precedence does.
pub(super) const PARAM: u8 = 0xFE;
pub(super) const SPLAT: u8 = 0xFF;

/// Trees from a path to the rank of its variant.
pub(super) struct Trees(Box<[matchit::Router<usize>]>);

impl Trees {
    /// Adds the ranks that it cannot hold to `refused`.
    pub(super) fn new(mut keys: Vec<Keyed<'_>>, refused: &mut Vec<usize>) -> Self {
        keys.sort_unstable();
        Self(plant(keys, refused).into())
    }

    /// The rank of the best variant that matches a canonical path.
    #[inline]
    pub(super) fn find(&self, path: &str) -> Option<usize> {
        for tree in &self.0 {
            // By reference, because the result is large and only its value is needed.
            if let Ok(found) = &tree.at(path) {
                return Some(*found.value);
            }
        }
        None
    }
}

/// The trees for sorted keys.
fn plant(mut waiting: Vec<Keyed<'_>>, refused: &mut Vec<usize>) -> Vec<matchit::Router<usize>> {
    let keys: Vec<&[u8]> = waiting.iter().map(|(key, _)| *key).collect();
    let mut trees = Vec::new();
    while !waiting.is_empty() {
        let is_last = trees.len() + 1 == MAX_TREES;
        let (now, later) = if is_last {
            (waiting, Vec::new())
        } else {
            split_at_forks(&waiting)
        };
        let mut tree = matchit::Router::new();
        for (key, rank) in now {
            let mut held = tree.insert(route(key), rank).is_ok();
            // matchit's catch-all is never empty, so the empty case is a route of its own.
            if let [bare @ .., SPLAT] = key
                && keys.binary_search(&bare).is_err()
            {
                held &= tree.insert(route(bare), rank).is_ok();
            }
            if !held {
                refused.push(rank);
            }
        }
        trees.push(tree);
        waiting = later;
    }
    trees
}

/// A variant's key and its rank.
pub(super) type Keyed<'a> = (&'a [u8], usize);

/// The variant as bytes, if every param ends its segment and only the last part is a splat.
///
/// matchit accepts text after a param too, but does not backtrack out of it, and so misses matches.
pub(super) fn key(variant: &Variant) -> Option<Vec<u8>> {
    let mut key = Vec::new();
    for (position, piece) in variant.pieces.iter().enumerate() {
        match (piece, variant.pieces.get(position + 1)) {
            (Piece::Text(text), _) => key.extend_from_slice(text.as_bytes()),
            (Piece::Param(_), None) => key.push(PARAM),
            (Piece::Param(_), Some(Piece::Text(next))) if next.starts_with('/') => key.push(PARAM),
            (Piece::Splat(_), None) => key.push(SPLAT),
            _ => return None,
        }
    }
    (variant.params().count() <= MAX_MATCHIT_PARAMS).then_some(key)
}

/// A key in matchit's syntax. Canonical text has no braces to escape.
fn route(key: &[u8]) -> String {
    let mut route = String::with_capacity(key.len());
    for &byte in key {
        match byte {
            PARAM => route.push_str("{p}"),
            SPLAT => route.push_str("{*s}"),
            _ => route.push(char::from(byte)),
        }
    }
    route
}

/// Splits sorted keys into those that take the strongest branch at every fork, and the others.
fn split_at_forks<'a>(sorted: &[Keyed<'a>]) -> (Vec<Keyed<'a>>, Vec<Keyed<'a>>) {
    let mut previous: &[u8] = &[];
    let mut weak_branch: Option<&[u8]> = None;
    sorted.iter().partition(|&&(key, _)| {
        if !weak_branch.is_some_and(|branch| key.starts_with(branch)) {
            let fork = previous.iter().zip(key).position(|(a, b)| a != b);
            weak_branch = fork.filter(|&at| key[at] >= PARAM).map(|at| &key[..=at]);
        }
        previous = key;
        weak_branch.is_none()
    })
}
