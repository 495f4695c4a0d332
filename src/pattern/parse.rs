//! From a pattern's text to its variants.

use super::error::{Mistake, PatternError};
use super::variant::{Piece, Variant};
use super::{MAX_OPTIONAL_PARTS, MAX_PARAMS, MAX_VARIANTS, Pattern};
use crate::location::escape::{Set, leading_escape};
use crate::location::has_dot_segment;

enum Token {
    Piece(Piece),
    Open,
    Close,
}

pub(super) fn pattern(source: &str) -> Result<Pattern, PatternError> {
    let error = |mistakes| PatternError {
        pattern: source.into(),
        mistakes,
    };
    let mut lexer = Lexer {
        rest: source,
        ..Lexer::default()
    };
    lexer.run();
    if !lexer.mistakes.is_empty() {
        return Err(error(lexer.mistakes));
    }

    let variants = expand(&mut lexer.tokens.iter()).map_err(|mistake| error(vec![mistake]))?;
    let variants: Vec<Variant> = variants.into_iter().map(with_leading_slash).collect();
    if variants
        .iter()
        .any(|variant| has_dot_segment(&variant.skeleton()))
    {
        return Err(error(vec![Mistake::DotSegment]));
    }
    Ok(Pattern {
        source: source.into(),
        names: lexer.names.into_iter().map(Into::into).collect(),
        variants: variants.into(),
    })
}

/// The variants of the tokens up to the end of the current optional part.
///
/// Those that take an earlier optional part come first, so `(/:a)(/:b)` reads `/x` as `a`.
fn expand(tokens: &mut std::slice::Iter<'_, Token>) -> Result<Vec<Variant>, Mistake> {
    let mut variants = vec![Variant::default()];
    while let Some(token) = tokens.next() {
        match token {
            Token::Piece(piece) => variants.iter_mut().for_each(|variant| variant.push(piece)),
            Token::Close => break,
            Token::Open => {
                let mut choices = expand(tokens)?;
                choices.push(Variant {
                    pieces: Vec::new(),
                    omits_splat: choices.iter().any(Variant::has_splat),
                });
                if variants.len() * choices.len() > MAX_VARIANTS {
                    return Err(Mistake::TooManyVariants);
                }
                for variant in std::mem::take(&mut variants) {
                    for choice in &choices {
                        let mut variant = variant.clone();
                        variant.append(choice);
                        variants.push(variant);
                    }
                }
            }
        }
    }
    Ok(variants)
}

fn with_leading_slash(mut variant: Variant) -> Variant {
    match variant.pieces.first_mut() {
        Some(Piece::Text(text)) if text.starts_with('/') => {}
        Some(Piece::Text(text)) => text.insert(0, '/'),
        _ => variant.pieces.insert(0, Piece::Text("/".to_owned())),
    }
    variant
}

/// Reads on after a mistake, so that one build reports them all.
#[derive(Default)]
struct Lexer<'a> {
    rest: &'a str,
    tokens: Vec<Token>,
    names: Vec<&'a str>,
    mistakes: Vec<Mistake>,
}

impl<'a> Lexer<'a> {
    fn run(&mut self) {
        let (mut depth, mut optional_parts) = (0_usize, 0_usize);
        loop {
            if let Some(byte) = leading_escape(self.rest.as_bytes()) {
                self.rest = &self.rest[3..];
                self.text(|text| Set::SEGMENT.push(text, byte));
                continue;
            }
            let Some(c) = self.next() else { break };
            match c {
                '\\' => match self.next() {
                    Some(c) => self.literal(c),
                    None => self.mistake(Mistake::FinalBackslash),
                },
                '{' | '}' if self.eat(c) => self.literal(c),
                '{' => self.braces(),
                ':' | '*' => match self.name() {
                    Some(name) => self.wildcard(name, c == '*'),
                    // As in `/at/12:30`. At the start of a segment, a param was surely meant.
                    None if c == ':' && !self.at_segment_start() => self.literal(c),
                    None => self.mistake(Mistake::Unnamed(if c == ':' { ":" } else { "*" })),
                },
                '(' if self.eat(')') => self.mistake(Mistake::EmptyOptional),
                '(' => {
                    depth += 1;
                    optional_parts += 1;
                    self.tokens.push(Token::Open);
                }
                ')' if depth > 0 => {
                    depth -= 1;
                    self.tokens.push(Token::Close);
                }
                ')' => self.mistake(Mistake::Unopened(")")),
                '}' => self.mistake(Mistake::Unopened("}")),
                '?' => self.mistake(Mistake::NotInPath("?")),
                '#' => self.mistake(Mistake::NotInPath("#")),
                _ => self.literal(c),
            }
        }
        if depth > 0 {
            self.mistake(Mistake::UnclosedOptional);
        }
        if optional_parts > MAX_OPTIONAL_PARTS {
            self.mistake(Mistake::TooManyOptionalParts);
        }
    }

    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let c = chars.next()?;
        self.rest = chars.as_str();
        Some(c)
    }

    fn eat(&mut self, c: char) -> bool {
        self.rest.starts_with(c) && self.next().is_some()
    }

    fn name(&mut self) -> Option<&'a str> {
        if !self
            .rest
            .starts_with(|c: char| c.is_alphabetic() || c == '_')
        {
            return None;
        }
        let rest = self
            .rest
            .trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let name = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        Some(name)
    }

    fn braces(&mut self) {
        let is_splat = self.eat('*');
        match self.name() {
            Some(name) if self.eat('}') => self.wildcard(name, is_splat),
            _ => {
                self.mistake(Mistake::BadBraces);
                // Its closing brace is no second mistake.
                self.rest = self
                    .rest
                    .split_once('}')
                    .map_or(self.rest, |(_, rest)| rest);
            }
        }
    }

    fn wildcard(&mut self, name: &'a str, is_splat: bool) {
        let number = self.names.len();
        if number == MAX_PARAMS {
            return self.mistake(Mistake::TooManyParams);
        }
        if self.names.contains(&name) {
            self.mistake(Mistake::RepeatedName(name.into()));
        }
        self.names.push(name);
        let piece = if is_splat {
            Piece::Splat(number)
        } else {
            Piece::Param(number)
        };
        self.tokens.push(Token::Piece(piece));
    }

    fn literal(&mut self, c: char) {
        self.text(|text| match c {
            '/' => text.push('/'),
            _ => Set::SEGMENT.push_str(text, c.encode_utf8(&mut [0; 4])),
        });
    }

    fn text(&mut self, write: impl FnOnce(&mut String)) {
        if let Some(Token::Piece(Piece::Text(text))) = self.tokens.last_mut() {
            return write(text);
        }
        let mut text = String::new();
        write(&mut text);
        self.tokens.push(Token::Piece(Piece::Text(text)));
    }

    fn at_segment_start(&self) -> bool {
        match self
            .tokens
            .iter()
            .rfind(|token| !matches!(token, Token::Open))
        {
            Some(Token::Piece(Piece::Text(text))) => text.ends_with('/'),
            last => last.is_none(),
        }
    }

    fn mistake(&mut self, mistake: Mistake) {
        if !self.mistakes.contains(&mistake) {
            self.mistakes.push(mistake);
        }
    }
}
