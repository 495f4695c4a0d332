//! A pattern with its optional parts decided, and the order of precedence.

/// A param in a skeleton. Canonical text never holds it.
pub(super) const PARAM: &str = "{";
/// A splat in a skeleton. Canonical text never holds it.
pub(super) const SPLAT: &str = "}";

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Piece {
    /// Canonical text, slashes included.
    Text(String),
    /// A param, by number.
    Param(usize),
    /// A splat, by number.
    Splat(usize),
}

/// One way to spell a pattern. Once parsed, it starts with a slash. No two texts are neighbours.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Variant {
    pub(super) pieces: Vec<Piece>,
    /// Whether it leaves out an optional splat. It then still counts as a splat, which lets the
    /// route `/docs` stand beside the fallback `/docs(/*rest)`.
    pub(super) omits_splat: bool,
}

/// Of two variants that match a path, the one with the lesser precedence wins. Two variants with the same
/// precedence match the same paths, and are ambiguous.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Precedence(Vec<u8>);

/// From the strongest to the weakest.
enum Strength {
    /// Text within a segment. The longer wins, so `:name.tar.gz` beats `:name.gz`.
    Text,
    Slash,
    Param,
    /// After a wildcard, anything more is more specific, except a splat, which may be empty.
    End,
    Splat,
}

impl Variant {
    pub(super) fn push(&mut self, piece: &Piece) {
        match (self.pieces.last_mut(), piece) {
            (Some(Piece::Text(last)), Piece::Text(text)) => last.push_str(text),
            _ => self.pieces.push(piece.clone()),
        }
    }

    pub(super) fn append(&mut self, other: &Self) {
        other.pieces.iter().for_each(|piece| self.push(piece));
        self.omits_splat |= other.omits_splat;
    }

    pub(super) fn params(&self) -> impl Iterator<Item = usize> {
        self.pieces.iter().filter_map(|piece| match piece {
            Piece::Text(_) => None,
            Piece::Param(number) | Piece::Splat(number) => Some(*number),
        })
    }

    pub(super) fn has_splat(&self) -> bool {
        self.pieces
            .iter()
            .any(|piece| matches!(piece, Piece::Splat(_)))
    }

    /// The variant as one string, with [`PARAM`] and [`SPLAT`] for its wildcards.
    pub(super) fn skeleton(&self) -> String {
        let texts = self.pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.as_str(),
            Piece::Param(_) => PARAM,
            Piece::Splat(_) => SPLAT,
        });
        texts.collect()
    }

    pub(super) fn precedence(&self) -> Precedence {
        let mut strengths = Vec::new();
        for piece in &self.pieces {
            match piece {
                Piece::Text(text) => {
                    for (position, segment) in text.as_bytes().split(|&it| it == b'/').enumerate() {
                        if position > 0 {
                            strengths.push(Strength::Slash as u8);
                        }
                        if !segment.is_empty() {
                            strengths.push(Strength::Text as u8);
                            strengths.extend_from_slice(&(!segment.len()).to_be_bytes());
                            strengths.extend_from_slice(segment);
                        }
                    }
                }
                Piece::Param(_) => strengths.push(Strength::Param as u8),
                Piece::Splat(_) => strengths.push(Strength::Splat as u8),
            }
        }
        strengths.extend_from_slice(&[Strength::End as u8, self.omits_splat.into()]);
        Precedence(strengths)
    }
}
