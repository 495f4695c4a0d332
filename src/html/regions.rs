//! The comments by which a browser finds the regions of a page, whichever side made it.
//!
//! Inside layouts, each region is enclosed: `<!--[content-->…<!--]-->`, and likewise `[slot:NAME`,
//! `[slot:NAME:VIEW` and `[layout:LEVEL:PREFIX`. The outermost layout is enclosed too.

use std::any::Any;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode, utf8_percent_encode};

use super::Html;
use crate::request::NavigationRequest;

#[derive(Clone, Copy)]
pub(crate) enum Region<'a> {
    Content,
    Slot {
        name: &'a str,
        view: Option<&'a str>,
    },
    Layout {
        level: u16,
        prefix: &'a str,
    },
}

/// Encloses `view` in the comments for `region`, if it is an [`Html`] and the navigation wants them.
pub(crate) fn mark(nav: &NavigationRequest, region: Region<'_>, view: &mut dyn Any) {
    let Some(html) = view
        .downcast_mut::<Html>()
        .filter(|_| nav.mode().marks_regions)
    else {
        return;
    };
    let opening = match region {
        Region::Content => "<!--[content-->".to_owned(),
        Region::Slot { name, view: None } => format!("<!--[slot:{}-->", safe(name)),
        Region::Slot {
            name,
            view: Some(view),
        } => format!("<!--[slot:{}:{}-->", safe(name), safe(view)),
        Region::Layout { level, prefix } => format!("<!--[layout:{level}:{}-->", safe(prefix)),
    };
    html.enclose(&opening, "<!--]-->");
}

/// A name that cannot end its comment.
pub(super) fn safe(name: &str) -> PercentEncode<'_> {
    const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'_');
    utf8_percent_encode(name, UNSAFE)
}
