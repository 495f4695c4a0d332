//! Route patterns: their syntax, matching paths against a table of them, and building URLs.
//!
//! A [`Pattern`] is expanded into one [`Variant`] for each choice of its optional parts. Variants have
//! one total order of precedence, and a path belongs to the first variant that matches it. The
//! [`Matcher`] only finds that variant quickly.

mod build;
mod captures;
mod error;
mod glob;
mod link;
mod matcher;
mod params;
mod parse;
// matchit would add 17 kB to a download, and a browser looks up one URL for each click.
#[cfg_attr(target_family = "wasm", path = "scan.rs")]
mod search;
mod variant;

pub use self::build::UrlForError;
pub(crate) use self::captures::Captures;
pub(crate) use self::error::PatternError;
pub use self::link::Template;
pub(crate) use self::link::Values;
pub(crate) use self::matcher::Matcher;
pub use self::params::Params;
use self::variant::Variant;

/// The most params and splats in one pattern, prefixes included.
const MAX_PARAMS: usize = 64;
/// The most optional parts in one pattern, and so the deepest that they nest.
const MAX_OPTIONAL_PARTS: usize = 32;
/// The most ways to choose among a pattern's optional parts: ten that do not nest.
const MAX_VARIANTS: usize = 1024;

/// A valid pattern. The default is the root scope's prefix: it is empty, and matches nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pattern {
    source: Box<str>,
    /// A param's position here is its number.
    names: Vec<Box<str>>,
    /// Of two with the same precedence, the earlier wins.
    variants: Box<[Variant]>,
}

impl Pattern {
    pub(crate) fn parse(source: &str) -> Result<Self, PatternError> {
        parse::pattern(source)
    }

    /// The text of the pattern `child` under the pattern `prefix`, which is not the root's.
    pub(crate) fn nested(prefix: &str, child: &str) -> String {
        if matches!(child, "" | "/") {
            return prefix.to_owned();
        }
        let has_slash = child.bytes().find(|byte| !matches!(byte, b'(' | b'\\')) == Some(b'/');
        let slash = if has_slash { "" } else { "/" };
        format!("{}{slash}{child}", without_final_slash(prefix))
    }

    /// The text that gives this pattern when it is [nested](Self::nested) under `prefix`, however that
    /// is spelled.
    pub(crate) fn under(&self, prefix: &str) -> Option<&str> {
        let source = self.as_str();
        if matches!(prefix, "" | "/") {
            return Some(source);
        }
        let tails = (0..=source.len()).filter_map(|start| source.get(start..));
        tails
            .filter(|own| matches!(own.as_bytes(), [] | [b'/' | b'(', ..]))
            .find(|own| {
                let whole = Self::parse(&Self::nested(prefix, own));
                whole.is_ok_and(|it| it.names == self.names && it.variants == self.variants)
            })
    }

    /// Leaves the last wildcard out of the params, so that it is neither decoded nor seen.
    ///
    /// No URL can be built from the result.
    pub(crate) fn without_last_name(mut self) -> Self {
        self.names.pop();
        self
    }

    /// The pattern as it was typed.
    pub(crate) fn as_str(&self) -> &str {
        &self.source
    }

    /// The names of its params and splats, from left to right.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| &**name)
    }

    /// Whether any of its literal text holds this byte.
    #[cfg(feature = "server")]
    pub(crate) fn has_literal(&self, byte: u8) -> bool {
        let mut pieces = self.variants.iter().flat_map(|variant| &variant.pieces);
        pieces.any(|it| matches!(it, variant::Piece::Text(text) if text.as_bytes().contains(&byte)))
    }

    #[inline]
    fn number(&self, name: &str) -> Option<usize> {
        self.names().position(|declared| declared == name)
    }
}

fn without_final_slash(source: &str) -> &str {
    let is_escape =
        |text: &str| text.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    match (source.strip_suffix('/'), source.strip_suffix("(/)")) {
        (Some(rest), _) if is_escape(rest) => &rest[..rest.len() - 1],
        (Some(rest), _) => rest,
        (_, Some(rest)) if !is_escape(rest) => rest,
        _ => source,
    }
}
