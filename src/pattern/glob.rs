//! Matches one variant of any shape against a path, in time linear in the path's length.
//!
//! This is a backtracking search: params try their longest text first, and splats their shortest.
//! Whether the rest of a variant matches from some offset does not depend on how the search got there,
//! so each wildcard remembers the starts that failed and does not try their ends again.

use std::ops::Range;

use super::MAX_PARAMS;
use super::captures::Captures;
use super::variant::{Piece, Variant};

/// Matches `variant` against the whole of a canonical path.
pub(super) fn captures(variant: &Variant, path: &str) -> Option<Captures> {
    if let Some(Piece::Text(last)) = variant.pieces.last()
        && !path.ends_with(last.as_str())
    {
        return None;
    }
    let mut search = Backtracker {
        path: path.as_bytes(),
        failed: [const { usize::MAX..usize::MAX }; MAX_PARAMS],
        captures: Captures::default(),
    };
    search
        .matches(&variant.pieces, 0)
        .then_some(search.captures)
}

struct Backtracker<'a> {
    path: &'a [u8],
    /// For each wildcard, the latest run of starts that are known to fail. One run is enough, because the
    /// search is done with a segment before it moves on, and comes back only to the first.
    failed: [Range<usize>; MAX_PARAMS],
    captures: Captures,
}

impl Backtracker<'_> {
    fn matches(&mut self, pieces: &[Piece], at: usize) -> bool {
        match pieces {
            [] => at == self.path.len(),
            [Piece::Text(text), rest @ ..] => {
                self.path[at..].starts_with(text.as_bytes()) && self.matches(rest, at + text.len())
            }
            [Piece::Param(number), rest @ ..] => self.param(*number, rest, at),
            [Piece::Splat(number), rest @ ..] => self.splat(*number, rest, at),
        }
    }

    fn param(&mut self, number: usize, rest: &[Piece], start: usize) -> bool {
        let failed = self.failed[number].clone();
        if failed.contains(&start) {
            return false;
        }
        let mut limit = start;
        while limit != failed.start && self.path.get(limit).is_some_and(|&byte| byte != b'/') {
            limit += 1;
        }
        if (start + 1..=limit)
            .rev()
            .any(|end| self.take(number, start..end, rest))
        {
            return true;
        }
        if limit > start {
            self.failed[number] = start..if limit == failed.start {
                failed.end
            } else {
                limit
            };
        }
        false
    }

    fn splat(&mut self, number: usize, rest: &[Piece], start: usize) -> bool {
        let limit = self.failed[number].start.min(self.path.len() + 1);
        if (start..limit).any(|end| self.take(number, start..end, rest)) {
            return true;
        }
        self.failed[number].start = start.min(limit);
        false
    }

    /// Gives `span` to a wildcard, if the rest of the variant matches after it.
    fn take(&mut self, number: usize, span: Range<usize>, rest: &[Piece]) -> bool {
        let found = is_boundary(self.path, span.end) && self.matches(rest, span.end);
        if found {
            self.captures.set(number, span);
        }
        found
    }
}

/// Whether canonical text can be cut at `at` without splitting an escape or a character.
fn is_boundary(text: &[u8], at: usize) -> bool {
    let in_escape = matches!(text[..at], [.., b'%'] | [.., b'%', _]);
    let in_character = matches!(text[at..], [b'%', b'8' | b'9' | b'A' | b'B', ..]);
    !in_escape && !in_character
}
