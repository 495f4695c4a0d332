//! The forms that matchit can hold, arranged so that none of its quirks show.
//!
//! Where a tree offers both literal text and a wildcard, matchit allocates a stack to backtrack
//! with, and where it offers a param and a splat, matchit refuses the route. So at each such fork
//! the weaker branch moves to a later tree. The first tree that matches then has the best match.

use super::form::{Form, Part};

/// The most trees that a path is looked up in. The last takes all that is left, forks included.
const MAX_TIERS: usize = 4;
/// matchit panics beyond this.
const MAX_MATCHIT_PARAMS: usize = 25;

/// Keys stand for wildcards with bytes that sort after all text, as precedence does.
pub(super) const PARAM: u8 = 0xFE;
pub(super) const SPLAT: u8 = 0xFF;

/// Trees from a path to the rank of its form.
pub(super) struct Tiers(Box<[matchit::Router<usize>]>);

impl Tiers {
    /// Adds the ranks that it cannot hold to `refused`.
    pub(super) fn new(mut keys: Vec<Keyed<'_>>, refused: &mut Vec<usize>) -> Self {
        keys.sort_unstable();
        Self(plant(keys, refused).into())
    }

    /// The rank of the best form that matches a canonical path.
    #[inline(always)]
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
    let mut tiers = Vec::new();
    while !waiting.is_empty() {
        let is_last = tiers.len() + 1 == MAX_TIERS;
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
        tiers.push(tree);
        waiting = later;
    }
    tiers
}

/// A form's key and its rank.
pub(super) type Keyed<'a> = (&'a [u8], usize);

/// The form as bytes, if every param ends its segment and only the last part is a splat.
///
/// matchit accepts text after a param too, but does not backtrack out of it, and so misses matches.
pub(super) fn key(form: &Form) -> Option<Vec<u8>> {
    let mut key = Vec::new();
    for (position, part) in form.parts.iter().enumerate() {
        match (part, form.parts.get(position + 1)) {
            (Part::Text(text), _) => key.extend_from_slice(text.as_bytes()),
            (Part::Param(_), None) => key.push(PARAM),
            (Part::Param(_), Some(Part::Text(next))) if next.starts_with('/') => key.push(PARAM),
            (Part::Splat(_), None) => key.push(SPLAT),
            _ => return None,
        }
    }
    (form.slots().count() <= MAX_MATCHIT_PARAMS).then_some(key)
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
