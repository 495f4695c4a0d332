//! The ready-made view type.

use std::borrow::Cow;
use std::fmt;

use tower::BoxError;

use crate::page::{IntoPage, Page};

#[cfg(feature = "askama")]
mod askama;
#[cfg(any(feature = "server", all(feature = "browser", target_family = "wasm")))]
pub(crate) mod marks;
#[cfg(feature = "maud")]
mod maud;
mod own_slots;
pub(crate) mod regions;

pub(crate) use own_slots::place_slots;

/// A piece of HTML. Text is escaped on its way in, unless you say that it is markup.
///
/// `Display` writes the markup, so pieces nest through `format!`:
///
/// ```
/// use tower_nav::Html;
///
/// let name = Html::text("<script>");
/// let heading = Html::markup(format!("<h1>{name}</h1>"));
/// assert_eq!(heading.as_str(), "<h1>&lt;script&gt;</h1>");
/// ```
///
/// With the feature `maud`, `Markup` converts into it; with `askama`, `Html::from_template` renders
/// a template. Both kinds of template insert an `Html` as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Html(Cow<'static, str>);

impl Html {
    /// Text, escaped so that it stays text in an element or in a quoted attribute.
    pub fn text(text: impl AsRef<str>) -> Self {
        let mut html = Self::default();
        html.push_text(text.as_ref());
        html
    }

    /// Markup, taken as it is. Never pass a visitor's text.
    pub fn markup(markup: impl Into<Cow<'static, str>>) -> Self {
        Self(markup.into())
    }

    /// Appends text, escaped.
    pub fn push_text(&mut self, text: &str) {
        let out = self.0.to_mut();
        out.reserve(text.len());
        let mut copied = 0;
        for (index, byte) in text.bytes().enumerate() {
            let Some(escape) = escape(byte) else { continue };
            out.push_str(&text[copied..index]);
            out.push_str(escape);
            copied = index + 1;
        }
        out.push_str(&text[copied..]);
    }

    /// Appends markup, as it is.
    pub fn push_markup(&mut self, markup: &str) {
        self.0.to_mut().push_str(markup);
    }

    /// Appends a space and an attribute, with its value escaped.
    pub(crate) fn push_attribute(&mut self, name: &str, value: &str) {
        self.0.to_mut().extend([" ", name, "=\""]);
        self.push_text(value);
        self.push_markup("\"");
    }

    /// Puts markup on both sides, in place: for a large page, fresh memory costs far more than a move.
    pub(crate) fn enclose(&mut self, before: &str, after: &str) {
        let (markup, needed) = (self.0.to_mut(), before.len() + after.len());
        if markup.capacity() - markup.len() < needed {
            // With room to be enclosed again, as a layout that is another's content is.
            markup.reserve_exact(needed + 64);
        }
        markup.insert_str(0, before);
        markup.push_str(after);
    }

    /// The markup.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The markup, owned.
    #[inline]
    pub fn into_string(self) -> String {
        self.0.into_owned()
    }
}

fn escape(byte: u8) -> Option<&'static str> {
    match byte {
        b'&' => Some("&amp;"),
        b'<' => Some("&lt;"),
        b'>' => Some("&gt;"),
        b'"' => Some("&quot;"),
        b'\'' => Some("&#39;"),
        // A parser would turn a bare one into a line feed.
        b'\r' => Some("&#13;"),
        _ => None,
    }
}

/// Escapes, like [`Html::text`].
impl From<&str> for Html {
    fn from(text: &str) -> Self {
        Self::text(text)
    }
}

/// Escapes, like [`Html::text`], but keeps the string if nothing in it needs escaping.
impl From<String> for Html {
    fn from(text: String) -> Self {
        if text.bytes().any(|byte| escape(byte).is_some()) {
            Self::text(text)
        } else {
            Self::markup(text)
        }
    }
}

impl Extend<Html> for Html {
    fn extend<I: IntoIterator<Item = Self>>(&mut self, pieces: I) {
        pieces
            .into_iter()
            .for_each(|piece| self.push_markup(&piece.0));
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Self>>(pieces: I) -> Self {
        let mut pieces = pieces.into_iter();
        let mut html = pieces.next().unwrap_or_default();
        html.extend(pieces);
        html
    }
}

impl fmt::Display for Html {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Page<Html> {
    /// A page of anything that converts into [`Html`], such as maud's `html! {..}`.
    ///
    /// [`Page::new`] takes its view as it is, and so would make a page of maud's own type.
    pub fn html(view: impl Into<Html>) -> Self {
        Self::new(view.into())
    }
}

impl IntoPage for Html {
    type View = Self;

    fn into_page(self) -> Result<Page<Self>, BoxError> {
        Ok(Page::new(self))
    }
}
