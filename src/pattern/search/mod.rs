//! Finds the best variant for a path without trying each, in a time that does not grow with the table.
//!
//! Paths are told apart by their depth and their first letter before matchit sees them. So its trees
//! are shallow, and have few forks: `/books/new` does not stand in the way of `/books/:id/edit`.

mod index;
#[cfg(test)]
mod tests;
mod trees;

use self::index::Index;
use self::trees::{Keyed, PARAM, SPLAT, Trees};
use super::captures::Captures;
use super::glob;
use super::variant::{Piece, Variant};

/// Paths with this many slashes or more share their trees.
const DEPTHS: usize = 8;
/// Enough for each letter to have its own.
const INITIALS: usize = 32;
/// In place of an initial, for the variants that begin with a wildcard. All others take precedence.
const WILD: usize = INITIALS;

pub(super) struct Search {
    /// In order of precedence, each with the index of its pattern. A position here is a *rank*.
    variants: Vec<(usize, Variant)>,
    /// By depth and initial.
    trees: Box<[[Trees; INITIALS + 1]; DEPTHS]>,
    /// The variants that matchit cannot hold, if there are any.
    others: Option<Index>,
}

impl Search {
    /// No two of the variants may have the same skeleton.
    pub(super) fn new(variants: Vec<(usize, Variant)>) -> Self {
        let keys: Vec<_> = variants.iter().map(|(_, it)| trees::key(it)).collect();
        let mut groups = vec![[const { Vec::<Keyed<'_>>::new() }; INITIALS + 1]; DEPTHS];
        let mut refused = Vec::new();
        for (rank, key) in keys.iter().enumerate() {
            let Some(key) = key else {
                refused.push(rank);
                continue;
            };
            let least = row(key.iter().filter(|&&byte| byte == b'/').count());
            let most = if key.ends_with(&[SPLAT]) {
                DEPTHS - 1
            } else {
                least
            };
            let column = match key[..] {
                [_, PARAM | SPLAT, ..] => WILD,
                _ => initial(key),
            };
            (least..=most).for_each(|row| groups[row][column].push((key, rank)));
        }
        let trees = Box::new(std::array::from_fn(|row| {
            std::mem::replace(&mut groups[row], [const { Vec::new() }; _])
                .map(|keys| Trees::new(keys, &mut refused))
        }));

        refused.sort_unstable();
        refused.dedup();
        let mut others: Option<Index> = None;
        for rank in refused {
            others
                .get_or_insert_default()
                .insert(&variants[rank].1, rank);
        }
        Self {
            variants,
            trees,
            others,
        }
    }

    /// The pattern of the best variant for a canonical path with `depth` slashes.
    pub(super) fn find(&self, path: &str, depth: u8, captures: &mut Captures) -> Option<usize> {
        let row = &self.trees[row(depth.into())];
        let rank = [initial(path.as_bytes()), WILD]
            .into_iter()
            .find_map(|column| row[column].find(path));
        if let Some(others) = &self.others
            && let Some((pattern, found)) = self.find_other(others, path, rank)
        {
            *captures = found;
            return Some(pattern);
        }
        let (pattern, variant) = &self.variants[rank?];
        capture(variant, path, captures);
        Some(*pattern)
    }

    /// The best match among the variants outside matchit, if it ranks before `rival`.
    fn find_other(
        &self,
        others: &Index,
        path: &str,
        rival: Option<usize>,
    ) -> Option<(usize, Captures)> {
        let (mut best, mut limit) = (None, rival.unwrap_or(usize::MAX));
        others.candidates(path, &mut |ranks| {
            for &rank in ranks {
                if rank >= limit {
                    break;
                }
                let (pattern, variant) = &self.variants[rank];
                if let Some(captures) = glob::captures(variant, path) {
                    (best, limit) = (Some((*pattern, captures)), rank);
                }
            }
        });
        best
    }
}

fn row(depth: usize) -> usize {
    depth.clamp(1, DEPTHS) - 1
}

fn initial(path: &[u8]) -> usize {
    path.get(1).map_or(0, |&byte| usize::from(byte) % INITIALS)
}

/// Notes where the params are in a path that matchit has matched to `variant`.
fn capture(variant: &Variant, path: &str, captures: &mut Captures) {
    let mut at = 0;
    for piece in &variant.pieces {
        match *piece {
            Piece::Text(ref text) => at += text.len(),
            Piece::Param(number) => {
                let rest = path.as_bytes()[at..].iter();
                let end = at + rest.take_while(|&&byte| byte != b'/').count();
                captures.set(number, at..end);
                at = end;
            }
            Piece::Splat(number) => captures.set(number, at..path.len()),
        }
    }
}
