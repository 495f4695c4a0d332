//! Finds the best form for a path without trying each, in a time that does not grow with the table.
//!
//! Paths are told apart by their depth and their first letter before matchit sees them. So its trees
//! are shallow, and have few forks: `/books/new` does not stand in the way of `/books/:id/edit`.

use super::cuts::Cuts;
use super::index::Index;
use super::matcher::Entry;
use super::tiers::{self, Keyed, PARAM, SPLAT, Tiers};
use super::{Captures, glob};

/// Paths with this many slashes or more share their trees.
const DEPTHS: usize = 8;
/// Enough for each letter to have its own.
const INITIALS: usize = 32;
/// In place of an initial, for the forms that begin with a wildcard. All others take precedence.
const WILD: usize = INITIALS;

pub(super) struct Trees {
    /// By depth and initial.
    tiers: Box<[[Tiers; INITIALS + 1]; DEPTHS]>,
    cuts: Cuts,
    /// The forms that matchit cannot hold, if there are any.
    others: Option<Index>,
}

impl Trees {
    /// Takes forms of distinct shapes in order of rank.
    pub(super) fn new(entries: &[Entry]) -> Self {
        let keys: Vec<_> = entries.iter().map(|it| tiers::key(&it.form)).collect();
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
        let tiers = Box::new(std::array::from_fn(|row| {
            std::mem::replace(&mut groups[row], [const { Vec::new() }; _])
                .map(|keys| Tiers::new(keys, &mut refused))
        }));

        refused.sort_unstable();
        refused.dedup();
        let mut others: Option<Index> = None;
        for rank in refused {
            let form = &entries[rank].form;
            others.get_or_insert_default().insert(form, rank);
        }
        let mut cuts = Cuts::default();
        entries
            .iter()
            .for_each(|it| cuts.push(it.pattern, &it.form));
        Self {
            tiers,
            cuts,
            others,
        }
    }

    /// The pattern of the best form for a canonical path with `depth` slashes.
    #[inline(never)]
    pub(super) fn find(
        &self,
        entries: &[Entry],
        path: &str,
        depth: u8,
        captures: &mut Captures,
    ) -> Option<usize> {
        let row = &self.tiers[row(depth.into())];
        let mut column = initial(path.as_bytes());
        // With one call of matchit, the compiler inlines it.
        let rank = loop {
            match row[column].find(path) {
                None if column != WILD => column = WILD,
                rank => break rank,
            }
        };
        if let Some(others) = &self.others
            && let Some((pattern, found)) = find_other(others, entries, path, rank)
        {
            *captures = found;
            return Some(pattern);
        }
        Some(self.cuts.capture(rank?, path, captures))
    }
}

#[inline]
fn row(depth: usize) -> usize {
    depth.clamp(1, DEPTHS) - 1
}

#[inline]
fn initial(path: &[u8]) -> usize {
    path.get(1).map_or(0, |&byte| usize::from(byte) % INITIALS)
}

/// The best match among the forms outside matchit, if it ranks before `rival`.
#[inline(never)]
fn find_other(
    others: &Index,
    entries: &[Entry],
    path: &str,
    rival: Option<usize>,
) -> Option<(usize, Captures)> {
    let (mut best, mut limit) = (None, rival.unwrap_or(usize::MAX));
    others.candidates(path, &mut |ranks| {
        for &rank in ranks {
            if rank >= limit {
                break;
            }
            if let Some(captures) = glob::captures(&entries[rank].form, path) {
                (best, limit) = (Some((entries[rank].pattern, captures)), rank);
            }
        }
    });
    best
}
