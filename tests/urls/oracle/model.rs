//! A naive matcher, written from the documented rules. It shares no code with the real one.

use std::cmp::Reverse;

use percent_encoding::percent_decode_str;

/// A piece of a pattern.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Piece {
    Char(char),
    Slash,
    Param(String),
    Splat(String),
    Optional(Vec<Piece>),
}

pub(crate) type Values = Vec<(String, String)>;

/// A pattern with its optional parts decided.
#[derive(Clone, Default)]
struct Form {
    pieces: Vec<Piece>,
    omits_splat: bool,
}

/// What a form does next, from the strongest to the weakest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Text(Reverse<usize>, String),
    Slash,
    Param,
    End,
    Splat,
}

fn expand(pieces: &[Piece]) -> Vec<Form> {
    let Some((first, rest)) = pieces.split_first() else {
        return vec![Form::default()];
    };
    let heads = match first {
        Piece::Optional(inner) => {
            let mut heads = expand(inner);
            let omits_splat = heads[0]
                .pieces
                .iter()
                .any(|piece| matches!(piece, Piece::Splat(_)));
            heads.push(Form {
                pieces: vec![],
                omits_splat,
            });
            heads
        }
        piece => vec![Form {
            pieces: vec![piece.clone()],
            omits_splat: false,
        }],
    };
    let tails = expand(rest);
    let join = |head: &Form, tail: &Form| Form {
        pieces: [&head.pieces[..], &tail.pieces[..]].concat(),
        omits_splat: head.omits_splat || tail.omits_splat,
    };
    heads
        .iter()
        .flat_map(|head| tails.iter().map(move |tail| join(head, tail)))
        .collect()
}

fn forms(pattern: &[Piece]) -> Vec<Form> {
    let mut forms = expand(pattern);
    for form in &mut forms {
        if form.pieces.first() != Some(&Piece::Slash) {
            form.pieces.insert(0, Piece::Slash);
        }
    }
    forms
}

fn precedence(form: &Form) -> (Vec<Step>, bool) {
    let runs = form
        .pieces
        .chunk_by(|a, b| matches!((a, b), (Piece::Char(_), Piece::Char(_))));
    let steps = runs.map(|run| match run[0] {
        Piece::Slash => Step::Slash,
        Piece::Param(_) => Step::Param,
        Piece::Splat(_) => Step::Splat,
        _ => {
            let text: String = run.iter().map(spell).collect();
            Step::Text(Reverse(text.len()), text)
        }
    });
    (steps.chain([Step::End]).collect(), form.omits_splat)
}

/// Literal text as a URL spells it.
pub(crate) fn spell(piece: &Piece) -> String {
    match *piece {
        Piece::Slash => "/".to_owned(),
        Piece::Char(c) if c.is_ascii_graphic() && !"\"<>#?^`{}\\/%".contains(c) => c.to_string(),
        Piece::Char(c) => c
            .to_string()
            .bytes()
            .map(|byte| format!("%{byte:02X}"))
            .collect(),
        _ => unreachable!("{piece:?} is not literal"),
    }
}

/// Splits a path, then decodes it. `None` if it is not UTF-8.
pub(crate) fn read_path(path: &str) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    for segment in path.split('/').skip(1) {
        pieces.push(Piece::Slash);
        pieces.extend(
            percent_decode_str(segment)
                .decode_utf8()
                .ok()?
                .chars()
                .map(Piece::Char),
        );
    }
    Some(pieces)
}

fn matches(form: &[Piece], path: &[Piece]) -> Option<Values> {
    let Some((first, rest)) = form.split_first() else {
        return path.is_empty().then(Vec::new);
    };
    let (name, lengths): (_, Vec<usize>) = match first {
        Piece::Param(name) => {
            let segment = path
                .iter()
                .take_while(|piece| **piece != Piece::Slash)
                .count();
            (name, (1..=segment).rev().collect())
        }
        Piece::Splat(name) => (name, (0..=path.len()).collect()),
        literal => return matches(rest, path.strip_prefix(std::slice::from_ref(literal))?),
    };
    lengths.into_iter().find_map(|length| {
        let mut values = matches(rest, &path[length..])?;
        let text = path[..length].iter().map(|piece| match piece {
            Piece::Char(c) => *c,
            _ => '/',
        });
        values.insert(0, (name.clone(), text.collect()));
        Some(values)
    })
}

/// Tries every form of every pattern, and takes the best that matches.
pub(crate) fn find(table: &[Vec<Piece>], path: &[Piece]) -> Option<(usize, Values)> {
    let mut found = Vec::new();
    for (index, pattern) in table.iter().enumerate() {
        for form in forms(pattern) {
            if let Some(values) = matches(&form.pieces, path) {
                found.push((precedence(&form), index, values));
            }
        }
    }
    let (_, index, values) = found.into_iter().min_by(|a, b| a.0.cmp(&b.0))?;
    Some((index, values))
}

pub(crate) fn are_ambiguous(a: &[Piece], b: &[Piece]) -> bool {
    let others: Vec<_> = forms(b).iter().map(precedence).collect();
    forms(a)
        .iter()
        .any(|form| others.contains(&precedence(form)))
}

pub(crate) fn has_dot_segment(pattern: &[Piece]) -> bool {
    forms(pattern).iter().any(|form| {
        let mut segments = form.pieces.split(|piece| *piece == Piece::Slash);
        segments
            .any(|text| matches!(text.len(), 1 | 2) && text.iter().all(|c| *c == Piece::Char('.')))
    })
}

pub(crate) fn count_forms(pattern: &[Piece]) -> usize {
    let choices = pattern.iter().map(|piece| match piece {
        Piece::Optional(inner) => 1 + count_forms(inner),
        _ => 1,
    });
    choices.product()
}
