//! Finds the best form for a path without trying each, in a time that does not grow with the table.
//!
//! Paths are told apart by their depth and their first letter before matchit sees them. So its trees
//! are shallow, and have few forks: `/books/new` does not stand in the way of `/books/:id/edit`.

use super::form::{Form, Part};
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
        Self { tiers, others }
    }

    /// The best entry for a canonical path with `depth` slashes.
    #[inline]
    pub(super) fn find<'a>(
        &self,
        entries: &'a [Entry],
        path: &str,
        depth: u8,
        captures: &mut Captures,
    ) -> Option<&'a Entry> {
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
            && let Some((entry, found)) = find_other(others, entries, path, rank)
        {
            *captures = found;
            return Some(entry);
        }
        let entry = &entries[rank?];
        capture(&entry.form, path, captures);
        Some(entry)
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
fn find_other<'a>(
    others: &Index,
    entries: &'a [Entry],
    path: &str,
    rival: Option<usize>,
) -> Option<(&'a Entry, Captures)> {
    let (mut best, mut limit) = (None, rival.unwrap_or(usize::MAX));
    others.candidates(path, &mut |ranks| {
        for &rank in ranks {
            if rank >= limit {
                break;
            }
            if let Some(captures) = glob::captures(&entries[rank].form, path) {
                (best, limit) = (Some((&entries[rank], captures)), rank);
            }
        }
    });
    best
}

/// Records the spans of a form that matchit gave for `path`.
///
/// Walking the form again is cheaper than reading matchit's params, which checks them for UTF-8.
#[inline]
fn capture(form: &Form, path: &str, captures: &mut Captures) {
    let mut at = 0;
    let mut parts = form.parts.iter();
    while let Some(part) = parts.next() {
        match *part {
            Part::Text(ref text) => at += text.len(),
            Part::Param(slot) | Part::Splat(slot) => {
                let start = at;
                at = match parts.as_slice() {
                    [] => path.len(),
                    [Part::Text(last)] => path.len() - last.len(),
                    _ => {
                        start
                            + path.as_bytes()[start..]
                                .iter()
                                .take_while(|&&byte| byte != b'/')
                                .count()
                    }
                };
                captures.set(slot, start..at);
            }
        }
    }
}
