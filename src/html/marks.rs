//! The marks by which the browser knows its way around a page, whichever side made it.
//!
//! Inside layouts, each part is enclosed in comments: `<!--[content-->…<!--]-->`, and likewise
//! `[slot:NAME`, `[slot:NAME:VIEW` and `[layout:LEVEL:PREFIX`. The outermost layout is enclosed too.

use std::any::Any;

use http::HeaderValue;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::platform::concat;
use crate::platform::used::{Layouts, Part};
use crate::request::Region;
use crate::{Html, MetaKind, MetaTag};

/// The attribute on head tags that belong to the page, and go when it does.
pub(crate) const PAGE_TAG: &str = "data-tower-nav";

/// The id of the `<script type="application/json">` that holds the hand-off.
#[cfg(feature = "serde")]
pub(crate) const HAND_OFF_ID: &str = "tower-nav-hand-off";

/// Encloses `view`, if it is an [`Html`], in the comments for `region`.
pub(crate) fn mark(region: Region<'_>, view: &mut dyn Any) {
    const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'_');
    let safe = |text| utf8_percent_encode(text, UNSAFE);

    let Some(html) = view.downcast_mut::<Html>().filter(|_| Layouts::is_used()) else {
        return;
    };
    let key = match region {
        Region::Content => "content".to_owned(),
        Region::Slot { name, view: None } => format!("slot:{}", safe(name)),
        Region::Slot {
            name,
            view: Some(view),
        } => format!("slot:{}:{}", safe(name), safe(view)),
        Region::Layout { level, prefix } => format!("layout:{level}:{}", safe(prefix)),
    };
    html.enclose(&concat(&["<!--[", &key, "-->"]), "<!--]-->");
}

/// A tag's element, the attribute for its name, and the attribute for its content.
pub(crate) fn spelling(tag: &MetaTag) -> [&'static str; 3] {
    match tag.kind() {
        MetaKind::Name => ["meta", "name", "content"],
        MetaKind::Property => ["meta", "property", "content"],
        MetaKind::Link => ["link", "rel", "href"],
    }
}

/// Whether a page with this `Content-Type` belongs in a document.
pub(crate) fn is_html(content_type: &HeaderValue) -> bool {
    content_type
        .as_bytes()
        .get(..9)
        .is_some_and(|start| start.eq_ignore_ascii_case(b"text/html"))
}
