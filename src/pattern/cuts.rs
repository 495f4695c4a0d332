//! Where to cut a path that matchit has matched, to get its params.
//!
//! This is cheaper than reading matchit's own params, which checks them for UTF-8, and than walking
//! the form, which lies elsewhere in memory.

use super::Captures;
use super::form::{Form, Part};

/// For all the forms of a table, side by side.
#[derive(Default)]
pub(super) struct Cuts {
    /// By rank.
    forms: Vec<Outline>,
    wildcards: Vec<Wildcard>,
}

struct Outline {
    pattern: u32,
    first: u32,
    end: u32,
    /// The length of the text after the last wildcard.
    tail: u32,
}

struct Wildcard {
    /// The length of the text before it.
    lead: u32,
    slot: u32,
}

impl Cuts {
    /// Adds the form with the next rank.
    pub(super) fn push(&mut self, pattern: usize, form: &Form) {
        let (first, mut lead) = (self.wildcards.len() as u32, 0);
        for part in &form.parts {
            match *part {
                Part::Text(ref text) => lead = text.len() as u32,
                Part::Param(slot) | Part::Splat(slot) => self.wildcards.push(Wildcard {
                    lead: std::mem::take(&mut lead),
                    slot: slot as u32,
                }),
            }
        }
        self.forms.push(Outline {
            pattern: pattern as u32,
            first,
            end: self.wildcards.len() as u32,
            tail: lead,
        });
    }

    /// Records the spans of a form that matchit gave for `path`, and gives its pattern.
    #[inline(always)]
    pub(super) fn capture(&self, rank: usize, path: &str, captures: &mut Captures) -> usize {
        let outline = &self.forms[rank];
        if let [inner @ .., last] = &self.wildcards[outline.first as usize..outline.end as usize] {
            let mut at = 0;
            for wildcard in inner {
                let start = at + wildcard.lead as usize;
                let rest = path.as_bytes()[start..].iter();
                at = start + rest.take_while(|&&byte| byte != b'/').count();
                captures.set(wildcard.slot as usize, start..at);
            }
            let span = at + last.lead as usize..path.len() - outline.tail as usize;
            captures.set(last.slot as usize, span);
        }
        outline.pattern as usize
    }
}
