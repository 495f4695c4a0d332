//! What a page sets in its document, outside its view.

use std::borrow::Cow;

use super::distinct::Keyed;
use super::{MetaTag, Page};
use crate::html::Html;

/// A `<link>` for a page's `<head>`, added with [`Page::with_link`].
///
/// ```
/// use tower_nav::{HeadLink, Html, Page};
///
/// let page = Page::new(Html::text("Books"))
///     .with_link(HeadLink::new("alternate", "/fi/kirjat").with("hreflang", "fi"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HeadLink {
    /// As markup, each with a space in front.
    pub(crate) attributes: Html,
}

impl HeadLink {
    /// A link with these two attributes. The URL is used as it is, with no base path put in front.
    pub fn new(rel: &str, href: impl AsRef<str>) -> Self {
        let attributes = Html::default();
        Self { attributes }.with("rel", rel).with("href", href)
    }

    /// Adds an attribute, such as `media`, `type` or `integrity`. Its value is escaped.
    #[must_use]
    pub fn with(mut self, name: &'static str, value: impl AsRef<str>) -> Self {
        self.attributes.push_attribute(name, value.as_ref());
        self
    }
}

impl Keyed for HeadLink {
    fn key(&self) -> &str {
        self.attributes.as_str()
    }
}

/// Which way a page's text runs: the `dir` of its `<html>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// Left to right.
    Ltr,
    /// Right to left.
    Rtl,
    /// As its first letters do.
    Auto,
}

impl Direction {
    /// The attribute's value.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Ltr => "ltr",
            Self::Rtl => "rtl",
            Self::Auto => "auto",
        }
    }
}

impl<V> Page<V> {
    /// Sets the title.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.extras_mut().title = Some(title.into());
        self
    }

    /// Sets a meta tag, in place of any with this name. [`MetaKind`](crate::MetaKind) says which tag a
    /// name makes.
    #[must_use]
    pub fn with_meta(
        mut self,
        name: impl Into<Cow<'static, str>>,
        content: impl Into<String>,
    ) -> Self {
        let tag = MetaTag {
            name: name.into(),
            content: content.into(),
        };
        self.extras_mut().meta.replace(tag);
        self
    }

    /// Adds a stylesheet to `<head>`, after those of the layouts. A browser loads it before it shows
    /// the page, and keeps it for as long as the pages that follow have it too.
    #[must_use]
    pub fn with_stylesheet(self, href: impl AsRef<str>) -> Self {
        self.with_link(HeadLink::new("stylesheet", href))
    }

    /// Adds a link to `<head>`, after those of the layouts. One that is added twice is there once.
    #[must_use]
    pub fn with_link(mut self, link: HeadLink) -> Self {
        self.extras_mut().links.add(link);
        self
    }

    /// Sets the `lang` of `<html>`, such as `fi` or `pt-BR`.
    #[must_use]
    pub fn with_lang(mut self, lang: impl Into<Cow<'static, str>>) -> Self {
        self.extras_mut().lang = Some(lang.into());
        self
    }

    /// Sets the `dir` of `<html>`.
    #[must_use]
    pub fn with_dir(mut self, dir: Direction) -> Self {
        self.extras_mut().dir = Some(dir);
        self
    }

    /// Adds a class to the document's `<body>`, beside those of the layouts.
    #[must_use]
    pub fn with_body_class(mut self, class: impl AsRef<str>) -> Self {
        self.extras_mut().add_body_class(class.as_ref());
        self
    }

    /// The title.
    pub fn title(&self) -> Option<&str> {
        self.extras.as_ref()?.title.as_deref()
    }

    /// The meta tags.
    pub fn meta(&self) -> &[MetaTag] {
        self.extras
            .as_ref()
            .map_or(&[], |extras| extras.meta.as_slice())
    }

    /// The stylesheets and other links, in order.
    pub fn links(&self) -> &[HeadLink] {
        self.extras
            .as_ref()
            .map_or(&[], |extras| extras.links.as_slice())
    }

    /// The language.
    pub fn lang(&self) -> Option<&str> {
        self.extras.as_ref()?.lang.as_deref()
    }

    /// The direction of the text.
    pub fn dir(&self) -> Option<Direction> {
        self.extras.as_ref()?.dir
    }

    /// The classes for the document's `<body>`, separated by spaces.
    pub fn body_class(&self) -> &str {
        self.extras.as_ref().map_or("", |extras| &extras.body_class)
    }
}
