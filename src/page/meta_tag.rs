use std::borrow::Cow;

/// A tag for a page's `<head>`, set with [`Page::with_meta`](crate::Page::with_meta).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MetaTag {
    pub(super) name: Cow<'static, str>,
    pub(super) content: String,
}

/// Which element a [`MetaTag`] is, which follows from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MetaKind {
    /// `<meta name content>`, for `description` and any name not listed here.
    Name,
    /// `<meta property content>`, for Open Graph: `og:*`, `article:*`, `book:*`, `profile:*`,
    /// `music:*` and `video:*`.
    Property,
    /// `<link rel href>`, for `canonical`.
    Link,
}

impl MetaTag {
    /// The name, such as `description`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The content, as plain text.
    pub fn content(&self) -> &str {
        &self.content
    }

    /// Which element it is.
    pub fn kind(&self) -> MetaKind {
        match self.name.split_once(':') {
            Some(("og" | "article" | "book" | "profile" | "music" | "video", _)) => {
                MetaKind::Property
            }
            None if self.name == "canonical" => MetaKind::Link,
            _ => MetaKind::Name,
        }
    }
}

impl super::distinct::Keyed for MetaTag {
    fn key(&self) -> &str {
        &self.name
    }
}
