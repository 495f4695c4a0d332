//! Where in a path each param was found.

use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::Pattern;
use crate::location::{UrlPart, ValueError};

/// How many params are held without an allocation.
const INLINE: usize = 4;

/// The result of a match: a span of the path for each param of the pattern.
#[derive(Clone, Debug, Default)]
pub(crate) struct Captures {
    inline: [Span; INLINE],
    spill: Option<Box<Spill>>,
}

#[derive(Clone, Debug, Default)]
struct Spill {
    spans: Vec<Span>,
    /// By param number, the values that differ from their text in the path.
    decoded: Vec<(usize, String)>,
}

/// Every path starts with a slash that no param takes, so a start of zero means absent.
#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    end: u32,
}

impl Captures {
    #[inline]
    pub(super) fn set(&mut self, number: usize, range: Range<usize>) {
        let span = Span {
            start: range.start as u32,
            end: range.end as u32,
        };
        match self.inline.get_mut(number) {
            Some(inline) => *inline = span,
            None => self.set_spilled(number - INLINE, span),
        }
    }

    fn set_spilled(&mut self, index: usize, span: Span) {
        let spans = &mut self.spill.get_or_insert_default().spans;
        spans.resize(spans.len().max(index + 1), Span::default());
        spans[index] = span;
    }

    /// A param's text as it stands in `path`.
    #[inline]
    pub(super) fn raw<'a>(&self, number: usize, path: &'a str) -> Option<&'a str> {
        let span = match self.inline.get(number) {
            Some(span) => span,
            None => self.spill.as_ref()?.spans.get(number - INLINE)?,
        };
        if span.start == 0 {
            return None;
        }
        path.get(span.start as usize..span.end as usize)
    }

    /// A param's value, once [`decode`](Self::decode) has run.
    #[inline]
    pub(super) fn value<'a>(&'a self, number: usize, path: &'a str) -> Option<&'a str> {
        if let Some(spill) = &self.spill
            && let Some((_, text)) = spill.decoded.iter().find(|(decoded, _)| *decoded == number)
        {
            return Some(text);
        }
        self.raw(number, path)
    }

    /// Decodes the params that need it, and checks that they are UTF-8.
    pub(crate) fn decode(&mut self, pattern: &Pattern, path: &str) -> Result<(), ValueError> {
        for (number, name) in pattern.names().enumerate() {
            let Some(raw) = self.raw(number, path) else {
                continue;
            };
            let text = percent_decode_str(raw)
                .decode_utf8()
                .map_err(|_| ValueError::invalid(UrlPart::Path, name, raw, &"it is not UTF-8"))?;
            if text.len() != raw.len() {
                let spill = self.spill.get_or_insert_default();
                spill.decoded.push((number, text.into_owned()));
            }
        }
        Ok(())
    }
}
