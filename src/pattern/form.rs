//! A pattern with its optional parts decided, and the order of precedence.

/// A param in an outline. Canonical text never holds it.
pub(super) const PARAM: &str = "{";
/// A splat in an outline. Canonical text never holds it.
pub(super) const SPLAT: &str = "}";

#[derive(Clone, Debug)]
pub(super) enum Part {
    /// Canonical text, slashes included.
    Text(String),
    /// A param, by slot.
    Param(usize),
    /// A splat, by slot.
    Splat(usize),
}

/// One way to spell a pattern. Once parsed, it starts with a slash. No two texts are neighbours.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    pub(super) parts: Vec<Part>,
    /// Whether it leaves out an optional splat. It then still counts as a splat, which lets the
    /// route `/docs` stand beside the fallback `/docs(/*rest)`.
    pub(super) omits_splat: bool,
}

/// Of two forms that match a path, the one with the lesser precedence wins. Two forms with the same
/// precedence match the same paths, and are ambiguous.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Precedence(Vec<u8>);

/// From the strongest to the weakest.
enum Step {
    /// Text within a segment. The longer wins, so `:name.tar.gz` beats `:name.gz`.
    Text,
    Slash,
    Param,
    /// After a wildcard, anything more is more specific, except a splat, which may be empty.
    End,
    Splat,
}

impl Form {
    pub(super) fn push(&mut self, part: &Part) {
        match (self.parts.last_mut(), part) {
            (Some(Part::Text(last)), Part::Text(text)) => last.push_str(text),
            _ => self.parts.push(part.clone()),
        }
    }

    pub(super) fn append(&mut self, other: &Self) {
        other.parts.iter().for_each(|part| self.push(part));
        self.omits_splat |= other.omits_splat;
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Param(slot) | Part::Splat(slot) => Some(*slot),
        })
    }

    pub(super) fn has_splat(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Part::Splat(_)))
    }

    /// The form as one string, with [`PARAM`] and [`SPLAT`] for its wildcards.
    pub(super) fn outline(&self) -> String {
        let pieces = self.parts.iter().map(|part| match part {
            Part::Text(text) => text.as_str(),
            Part::Param(_) => PARAM,
            Part::Splat(_) => SPLAT,
        });
        pieces.collect()
    }

    pub(super) fn precedence(&self) -> Precedence {
        let mut steps = Vec::new();
        for part in &self.parts {
            match part {
                Part::Text(text) => {
                    for (position, piece) in text.as_bytes().split(|&it| it == b'/').enumerate() {
                        if position > 0 {
                            steps.push(Step::Slash as u8);
                        }
                        if !piece.is_empty() {
                            steps.push(Step::Text as u8);
                            steps.extend_from_slice(&(!piece.len()).to_be_bytes());
                            steps.extend_from_slice(piece);
                        }
                    }
                }
                Part::Param(_) => steps.push(Step::Param as u8),
                Part::Splat(_) => steps.push(Step::Splat as u8),
            }
        }
        steps.extend_from_slice(&[Step::End as u8, self.omits_splat.into()]);
        Precedence(steps)
    }
}
