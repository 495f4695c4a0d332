use std::fmt::{self, Display};

/// What could break a line, turn its direction or hide in it: controls, odd spaces and format marks.
const UNSEEN: &[[char; 2]] = &[
    ['\0', '\u{1f}'],
    ['\u{7f}', '\u{a0}'],
    ['\u{ad}', '\u{ad}'],
    ['\u{61c}', '\u{61c}'],
    ['\u{180e}', '\u{180e}'],
    ['\u{2000}', '\u{200f}'],
    ['\u{2028}', '\u{202f}'],
    ['\u{205f}', '\u{206f}'],
    ['\u{3000}', '\u{3000}'],
    ['\u{feff}', '\u{feff}'],
    ['\u{fff9}', '\u{fffb}'],
    ['\u{e0000}', '\u{e0fff}'],
];

/// A visitor's text, fit for a message. Unlike `Debug`, it leaves the marks of scripts such as Thai
/// as they are.
pub(super) struct Visible<'a> {
    text: &'a str,
    quote: &'static str,
}

impl<'a> Visible<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, quote: "" }
    }

    pub(super) fn quoted(text: &'a str) -> Self {
        Self { text, quote: "\"" }
    }
}

impl Display for Visible<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.quote)?;
        for c in self.text.chars() {
            match c {
                '\t' => f.write_str("\\t"),
                '\n' => f.write_str("\\n"),
                '\r' => f.write_str("\\r"),
                '"' if !self.quote.is_empty() => f.write_str("\\\""),
                '\\' if !self.quote.is_empty() => f.write_str("\\\\"),
                _ if UNSEEN.iter().any(|&[first, last]| first <= c && c <= last) => {
                    write!(f, "\\u{{{:x}}}", u32::from(c))
                }
                _ => fmt::Write::write_char(f, c),
            }?;
        }
        f.write_str(self.quote)
    }
}
