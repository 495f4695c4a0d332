//! Finds the pattern that a path belongs to.

use super::canonical::Respelled;
use super::form::Form;
use super::trees::Trees;
use super::{Captures, Pattern, glob};
use crate::location::Shape;
use crate::platform::used::{self, Maybe};
use crate::platform::{IS_BROWSER, sort};

/// A table of patterns, ready for look-ups.
pub(crate) struct Matcher {
    /// In order of precedence. A form's position here is its rank.
    entries: Vec<Entry>,
    /// A browser looks up one URL for each click, and does without them.
    trees: Maybe<used::Trees, Trees>,
}

pub(super) struct Entry {
    pub(super) pattern: usize,
    pub(super) form: Form,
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

        let trees = match IS_BROWSER {
            true => Maybe::default(),
            false => Maybe::new(Some(Trees::new(&entries))),
        };
        (Self { entries, trees }, ambiguous)
    }

    /// The index of the pattern that a normal path belongs to.
    ///
    /// A match fills `captures`, which must be empty. Returning them would copy them at every level.
    #[inline(always)]
    pub(crate) fn find(&self, path: &str, shape: Shape, captures: &mut Captures) -> Option<usize> {
        // An escape can make the canonical spelling three times as long.
        if path.len() > Captures::MAX_PATH / 3 {
            return None;
        }
        if !shape.is_plain {
            return self.find_escaped(path, shape.depth, captures);
        }
        self.find_canonical(path, shape.depth, captures)
    }

    #[inline(never)]
    fn find_escaped(&self, path: &str, depth: u8, captures: &mut Captures) -> Option<usize> {
        let respelled = Respelled::new(path);
        let canonical = respelled.as_ref().map_or(path, |respelled| &respelled.text);
        let pattern = self.find_canonical(canonical, depth, captures)?;
        if let Some(respelled) = &respelled {
            captures.translate(|offset| respelled.origin(offset));
        }
        captures.escaped = path.bytes().any(|byte| byte == b'%');
        Some(pattern)
    }

    #[inline(always)]
    fn find_canonical(&self, path: &str, depth: u8, captures: &mut Captures) -> Option<usize> {
        match self.trees.get() {
            Some(trees) => trees.find(&self.entries, path, depth, captures),
            None => self.entries.iter().find_map(|entry| {
                *captures = glob::captures(&entry.form, path)?;
                Some(entry.pattern)
            }),
        }
    }
}
