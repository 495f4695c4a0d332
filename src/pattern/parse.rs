//! From a pattern's text to its forms.

use super::error::{Fault, PatternError};
use super::form::{Form, Part};
use super::{MAX_FORMS, MAX_OPTIONAL_PARTS, MAX_PARAMS, Pattern};
use crate::location::escape::{Set, leading_escape};
use crate::location::{has_dot_segment, split_off};
use crate::platform::{is_letter, is_number};

enum Token {
    Part(Part),
    Open,
    Close,
}

pub(super) fn pattern(source: &str) -> Result<Pattern, PatternError> {
    let error = |faults| PatternError {
        pattern: source.into(),
        faults,
    };
    let mut lexer = Lexer {
        rest: source,
        ..Lexer::default()
    };
    lexer.run();
    if !lexer.faults.is_empty() {
        return Err(error(lexer.faults));
    }

    let forms = expand(&mut lexer.tokens.iter()).map_err(|fault| error(vec![fault]))?;
    let forms: Vec<Form> = forms.into_iter().map(with_leading_slash).collect();
    if forms.iter().any(|form| has_dot_segment(&form.outline())) {
        return Err(error(vec![Fault::DotSegment]));
    }
    Ok(Pattern {
        source: source.into(),
        names: lexer.names.into_iter().map(Into::into).collect(),
        forms: forms.into(),
    })
}

/// The forms of the tokens up to the end of the current optional part.
///
/// Those that take an earlier optional part come first, so `(/:a)(/:b)` reads `/x` as `a`.
fn expand(tokens: &mut std::slice::Iter<'_, Token>) -> Result<Vec<Form>, Fault> {
    let mut forms = vec![Form::default()];
    while let Some(token) = tokens.next() {
        match token {
            Token::Part(part) => forms.iter_mut().for_each(|form| form.push(part)),
            Token::Close => break,
            Token::Open => {
                let mut choices = expand(tokens)?;
                choices.push(Form {
                    parts: Vec::new(),
                    omits_splat: choices.iter().any(Form::has_splat),
                });
                if forms.len() * choices.len() > MAX_FORMS {
                    return Err(Fault::TooManyForms);
                }
                for form in std::mem::take(&mut forms) {
                    for choice in &choices {
                        let mut form = form.clone();
                        form.append(choice);
                        forms.push(form);
                    }
                }
            }
        }
    }
    Ok(forms)
}

fn with_leading_slash(mut form: Form) -> Form {
    match form.parts.first_mut() {
        Some(Part::Text(text)) if text.starts_with('/') => {}
        Some(Part::Text(text)) => text.insert(0, '/'),
        _ => form.parts.insert(0, Part::Text("/".to_owned())),
    }
    form
}

/// Reads on after a fault, so that one build reports them all.
#[derive(Default)]
struct Lexer<'a> {
    rest: &'a str,
    tokens: Vec<Token>,
    names: Vec<&'a str>,
    faults: Vec<Fault>,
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
                    None => self.fault(Fault::FinalBackslash),
                },
                '{' | '}' if self.eat(c) => self.literal(c),
                '{' => self.braces(),
                ':' | '*' => match self.name() {
                    Some(name) => self.wildcard(name, c == '*'),
                    // As in `/at/12:30`. At the start of a segment, a param was surely meant.
                    None if c == ':' && !self.at_segment_start() => self.literal(c),
                    None => self.fault(Fault::Unnamed(if c == ':' { ":" } else { "*" })),
                },
                '(' if self.eat(')') => self.fault(Fault::EmptyOptional),
                '(' => {
                    depth += 1;
                    optional_parts += 1;
                    self.tokens.push(Token::Open);
                }
                ')' if depth > 0 => {
                    depth -= 1;
                    self.tokens.push(Token::Close);
                }
                ')' => self.fault(Fault::Unopened(")")),
                '}' => self.fault(Fault::Unopened("}")),
                '?' => self.fault(Fault::NotInPath("?")),
                '#' => self.fault(Fault::NotInPath("#")),
                _ => self.literal(c),
            }
        }
        if depth > 0 {
            self.fault(Fault::UnclosedOptional);
        }
        if optional_parts > MAX_OPTIONAL_PARTS {
            self.fault(Fault::TooManyOptionalParts);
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
        if !self.rest.starts_with(|c: char| is_letter(c) || c == '_') {
            return None;
        }
        let rest = self
            .rest
            .trim_start_matches(|c: char| is_letter(c) || is_number(c) || c == '_');
        let name = &self.rest[..self.rest.len() - rest.len()];
        self.rest = rest;
        Some(name)
    }

    fn braces(&mut self) {
        let is_splat = self.eat('*');
        match self.name() {
            Some(name) if self.eat('}') => self.wildcard(name, is_splat),
            _ => {
                self.fault(Fault::BadBraces);
                // Its closing brace is no second fault.
                self.rest = split_off(self.rest, b'}').1.unwrap_or(self.rest);
            }
        }
    }

    fn wildcard(&mut self, name: &'a str, is_splat: bool) {
        let slot = self.names.len();
        if slot == MAX_PARAMS {
            return self.fault(Fault::TooManyParams);
        }
        if self.names.contains(&name) {
            self.fault(Fault::RepeatedName(name.into()));
        }
        self.names.push(name);
        let part = if is_splat {
            Part::Splat(slot)
        } else {
            Part::Param(slot)
        };
        self.tokens.push(Token::Part(part));
    }

    fn literal(&mut self, c: char) {
        self.text(|text| match c {
            '/' => text.push('/'),
            _ => Set::SEGMENT.push_str(text, c.encode_utf8(&mut [0; 4])),
        });
    }

    fn text(&mut self, write: impl FnOnce(&mut String)) {
        if let Some(Token::Part(Part::Text(text))) = self.tokens.last_mut() {
            return write(text);
        }
        let mut text = String::new();
        write(&mut text);
        self.tokens.push(Token::Part(Part::Text(text)));
    }

    fn at_segment_start(&self) -> bool {
        match self
            .tokens
            .iter()
            .rfind(|token| !matches!(token, Token::Open))
        {
            Some(Token::Part(Part::Text(text))) => text.ends_with('/'),
            last => last.is_none(),
        }
    }

    fn fault(&mut self, fault: Fault) {
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }
}
