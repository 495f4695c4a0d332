//! Patterns, paths and references, drawn from small alphabets so that they collide often.

use super::model::{Piece, Values, spell};

/// A source of choices: a seeded generator in tests, and the input in a fuzz target.
pub(crate) struct Dice<'a>(pub(crate) &'a mut dyn FnMut(usize) -> usize);

impl Dice<'_> {
    pub(crate) fn below(&mut self, limit: usize) -> usize {
        (self.0)(limit)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn char(&mut self) -> char {
        match self.below(6) {
            0 => self.pick(&[
                'ä', '€', '/', '%', ' ', '{', '}', ':', '*', '(', '?', '\\', '+', '~', '4',
            ]),
            _ => self.pick(&['a', 'a', 'b', '.', '-']),
        }
    }

    /// Half of all patterns are of the ordinary kind, with whole segments as params.
    pub(crate) fn pattern(&mut self) -> Vec<Piece> {
        let mut names = 0;
        if self.below(2) == 0 {
            return self.pieces(&mut names, 0);
        }
        let mut pieces = Vec::new();
        for _ in 0..=self.below(4) {
            pieces.push(Piece::Slash);
            match self.below(8) {
                0..3 => pieces.push(Piece::Param(name(&mut names))),
                3 => pieces.extend([Piece::Char('a'), Piece::Param(name(&mut names))]),
                _ => pieces.push(Piece::Char(self.pick(&['a', 'b']))),
            }
        }
        match self.below(8) {
            0 => pieces.push(Piece::Slash),
            1 => pieces.extend([Piece::Slash, Piece::Splat(name(&mut names))]),
            2 => pieces.extend([
                Piece::Slash,
                Piece::Char('a'),
                Piece::Splat(name(&mut names)),
            ]),
            3 => pieces.push(Piece::Optional(vec![
                Piece::Slash,
                Piece::Splat(name(&mut names)),
            ])),
            _ => {}
        }
        pieces
    }

    fn pieces(&mut self, names: &mut usize, depth: usize) -> Vec<Piece> {
        (0..=self.below([7, 3, 2][depth]))
            .map(|_| match self.below(12) {
                0..3 => Piece::Slash,
                3..5 if *names < 5 => Piece::Param(name(names)),
                5 if *names < 5 => Piece::Splat(name(names)),
                6 if depth < 2 => Piece::Optional(self.pieces(names, depth + 1)),
                _ => Piece::Char(self.char()),
            })
            .collect()
    }

    /// The pattern's text, in any of the spellings that the syntax allows.
    pub(crate) fn source(&mut self, pattern: &[Piece]) -> String {
        let mut source = String::new();
        for (position, piece) in pattern.iter().enumerate() {
            let name_would_run_on = matches!(pattern.get(position + 1), Some(Piece::Char(_)));
            let braces = name_would_run_on || self.below(2) == 0;
            source += &match piece {
                Piece::Slash => "/".to_owned(),
                Piece::Char(c) if *c == '/' || self.below(8) == 7 => escape(*c),
                Piece::Char(c @ ('{' | '}')) if braces => format!("{c}{c}"),
                Piece::Char(c) if "%{}:*(?\\".contains(*c) => format!("\\{c}"),
                Piece::Char(c) => c.to_string(),
                Piece::Param(name) if braces => format!("{{{name}}}"),
                Piece::Param(name) => format!(":{name}"),
                Piece::Splat(name) if braces => format!("{{*{name}}}"),
                Piece::Splat(name) => format!("*{name}"),
                Piece::Optional(inner) => format!("({})", self.source(inner)),
            };
        }
        source
    }

    /// A reference that the pattern nearly always matches, and the values put into it.
    pub(crate) fn instance(&mut self, pattern: &[Piece]) -> (String, Values) {
        let (mut path, mut values) = (String::new(), Values::new());
        self.fill(pattern, &mut path, &mut values);
        (
            format!("/./{}", path.strip_prefix('/').unwrap_or(&path)),
            values,
        )
    }

    fn fill(&mut self, pattern: &[Piece], path: &mut String, values: &mut Values) {
        for piece in pattern {
            match piece {
                Piece::Optional(_) if self.below(2) == 0 => {}
                Piece::Optional(inner) => self.fill(inner, path, values),
                Piece::Param(name) | Piece::Splat(name) => {
                    let is_splat = matches!(piece, Piece::Splat(_));
                    let mut value = String::new();
                    for _ in 0..if is_splat {
                        self.below(5)
                    } else {
                        1 + self.below(2)
                    } {
                        let is_slash = is_splat && self.below(3) == 0;
                        let c = if is_slash { '/' } else { self.char() };
                        value.push(c);
                        *path += &if is_slash {
                            c.to_string()
                        } else {
                            self.in_url(c)
                        };
                    }
                    values.push((name.clone(), value));
                }
                // Now and then, a near miss.
                _ if self.below(24) == 23 => {}
                Piece::Char(c) => *path += &self.in_url(*c),
                Piece::Slash => path.push('/'),
            }
        }
    }

    fn in_url(&mut self, c: char) -> String {
        match self.below(10) {
            8 if !"/?\\".contains(c) => c.to_string(),
            9 => escape(c),
            _ => spell(&Piece::Char(c)),
        }
    }

    /// A link's text, made of everything that the URL Standard treats specially.
    pub(crate) fn reference(&mut self) -> String {
        const PIECES: &[&str] = &[
            "/", "/", "/", "\\", ".", "..", "%2e", "%2E", "%2F", "%", "%4", "?", "#", "a", "b",
            "ä", "😀", " ", "\t", "\n", "\r", "\0", ":", "@", "+", "&", "=", "http:", "https:",
            "c|",
        ];
        (0..self.below(10))
            .map(|_| match self.below(6) {
                0 => char::from(self.below(256) as u8).to_string(),
                _ => self.pick(PIECES).to_owned(),
            })
            .collect()
    }
}

fn name(count: &mut usize) -> String {
    *count += 1;
    format!("n{count}")
}

/// Escapes a character whether it needs it or not, in lower case.
fn escape(c: char) -> String {
    c.to_string()
        .bytes()
        .map(|byte| format!("%{byte:02x}"))
        .collect()
}
