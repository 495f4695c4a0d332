//! Matches one form of any shape against a path, in time linear in the path's length.
//!
//! This is a backtracking search: params try their longest text first, and splats their shortest.
//! Whether the rest of a form matches from some offset does not depend on how the search got there,
//! so each wildcard remembers the starts that failed and does not try their ends again.

use std::ops::Range;

use super::canonical::is_boundary;
use super::form::{Form, Part};
use super::{Captures, MAX_PARAMS};

/// Matches `form` against the whole of a canonical path.
pub(super) fn captures(form: &Form, path: &str) -> Option<Captures> {
    if let Some(Part::Text(last)) = form.parts.last()
        && !path.ends_with(last.as_str())
    {
        return None;
    }
    let mut search = Search {
        path: path.as_bytes(),
        failed: [const { usize::MAX..usize::MAX }; MAX_PARAMS],
        captures: Captures::default(),
    };
    search.matches(&form.parts, 0).then_some(search.captures)
}

struct Search<'a> {
    path: &'a [u8],
    /// By slot, the latest run of starts that are known to fail. One run is enough, because the
    /// search is done with a segment before it moves on, and comes back only to the first.
    failed: [Range<usize>; MAX_PARAMS],
    captures: Captures,
}

impl Search<'_> {
    fn matches(&mut self, parts: &[Part], at: usize) -> bool {
        match parts {
            [] => at == self.path.len(),
            [Part::Text(text), rest @ ..] => {
                self.path[at..].starts_with(text.as_bytes()) && self.matches(rest, at + text.len())
            }
            [Part::Param(slot), rest @ ..] => self.param(*slot, rest, at),
            [Part::Splat(slot), rest @ ..] => self.splat(*slot, rest, at),
        }
    }

    fn param(&mut self, slot: usize, rest: &[Part], start: usize) -> bool {
        let failed = self.failed[slot].clone();
        if failed.contains(&start) {
            return false;
        }
        let mut limit = start;
        while limit != failed.start && self.path.get(limit).is_some_and(|&byte| byte != b'/') {
            limit += 1;
        }
        if (start + 1..=limit)
            .rev()
            .any(|end| self.take(slot, start..end, rest))
        {
            return true;
        }
        if limit > start {
            self.failed[slot] = start..if limit == failed.start {
                failed.end
            } else {
                limit
            };
        }
        false
    }

    fn splat(&mut self, slot: usize, rest: &[Part], start: usize) -> bool {
        let limit = self.failed[slot].start.min(self.path.len() + 1);
        if (start..limit).any(|end| self.take(slot, start..end, rest)) {
            return true;
        }
        self.failed[slot].start = start.min(limit);
        false
    }

    /// Gives `span` to a wildcard, if the rest of the form matches after it.
    fn take(&mut self, slot: usize, span: Range<usize>, rest: &[Part]) -> bool {
        let found = is_boundary(self.path, span.end) && self.matches(rest, span.end);
        if found {
            self.captures.set(slot, span);
        }
        found
    }
}
