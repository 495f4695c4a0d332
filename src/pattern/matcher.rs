//! Finds the pattern that a path belongs to.

use super::canonical::{Respelled, has_percent};
use super::form::Form;
use super::index::Index;
use super::tiers::{self, Tiers};
use super::{Captures, Pattern, glob};
use crate::platform::sort;

/// A table of patterns, ready for look-ups.
#[derive(Debug)]
pub(crate) struct Matcher {
    /// In order of precedence. A form's position here is its rank.
    entries: Vec<Entry>,
    tiers: Tiers,
    /// The forms that `tiers` cannot hold, if there are any.
    others: Option<Index>,
}

#[derive(Debug)]
struct Entry {
    pattern: usize,
    form: Form,
}

impl Matcher {
    /// Builds the table, and lists the pairs of patterns that precedence cannot tell apart.
    ///
    /// Each pair has its lower index first, and that pattern is the one that is found.
    pub(crate) fn new(patterns: &[&Pattern]) -> (Self, Vec<(usize, usize)>) {
        let mut ranked = Vec::new();
        for (index, pattern) in patterns.iter().enumerate() {
            let forms = pattern.forms.iter().enumerate();
            ranked.extend(forms.map(|(position, form)| (form.precedence(), index, position)));
        }
        sort(&mut ranked);
        // Within one pattern, equal forms are no fault: the first is taken.
        ranked.dedup_by(|a, b| (&a.0, a.1) == (&b.0, b.1));

        let mut entries: Vec<Entry> = Vec::new();
        let mut ambiguous = Vec::new();
        for equals in ranked.chunk_by(|a, b| a.0 == b.0) {
            for (position, first) in equals.iter().enumerate() {
                ambiguous.extend(
                    equals[position + 1..]
                        .iter()
                        .map(|second| (first.1, second.1)),
                );
            }
            let (_, pattern, position) = equals[0];
            let form = &patterns[pattern].forms[position];
            // A form that omits a splat is never reached behind one of the same shape.
            let is_hidden = form.omits_splat
                && entries
                    .last()
                    .is_some_and(|last| last.form.outline() == form.outline());
            if !is_hidden {
                let form = form.clone();
                entries.push(Entry { pattern, form });
            }
        }
        sort(&mut ambiguous);
        ambiguous.dedup();

        let (tiers, refused) = Tiers::new(entries.iter().map(|entry| &entry.form));
        let mut others: Option<Index> = None;
        for rank in refused {
            others
                .get_or_insert_default()
                .insert(&entries[rank].form, rank);
        }
        (
            Self {
                entries,
                tiers,
                others,
            },
            ambiguous,
        )
    }

    /// The index of the pattern that a normal path belongs to.
    ///
    /// A match fills `captures`, which must be empty. Returning them would copy them at every level.
    #[inline]
    pub(crate) fn find(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        // An escape can make the canonical spelling three times as long.
        if path.len() > Captures::MAX_PATH / 3 {
            return None;
        }
        if has_percent(path.as_bytes()) {
            return self.find_escaped(path, captures);
        }
        self.find_canonical(path, captures)
    }

    #[inline(never)]
    fn find_escaped(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        let respelled = Respelled::new(path);
        let canonical = respelled.as_ref().map_or(path, |respelled| &respelled.text);
        let pattern = self.find_canonical(canonical, captures)?;
        if let Some(respelled) = &respelled {
            captures.translate(|offset| respelled.origin(offset));
        }
        captures.escaped = true;
        Some(pattern)
    }

    #[inline]
    fn find_canonical(&self, path: &str, captures: &mut Captures) -> Option<usize> {
        let rank = self.tiers.find(path);
        if let Some(others) = &self.others
            && let Some((pattern, found)) =
                self.find_other(others, path, rank.unwrap_or(usize::MAX))
        {
            *captures = found;
            return Some(pattern);
        }
        let entry = &self.entries[rank?];
        tiers::capture(&entry.form, path, captures);
        Some(entry.pattern)
    }

    /// The best match among the forms outside matchit that rank before `limit`.
    #[inline(never)]
    fn find_other(
        &self,
        others: &Index,
        path: &str,
        mut limit: usize,
    ) -> Option<(usize, Captures)> {
        let mut best = None;
        others.candidates(path, &mut |ranks| {
            for &rank in ranks {
                if rank >= limit {
                    break;
                }
                let entry = &self.entries[rank];
                if let Some(captures) = glob::captures(&entry.form, path) {
                    best = Some((entry.pattern, captures));
                    limit = rank;
                }
            }
        });
        best
    }
}
