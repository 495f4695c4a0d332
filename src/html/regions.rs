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
    /// That of the step which has the request.
    Layout,
}

/// Encloses `view` in the comments for `region`, if it is an [`Html`] and the navigation wants them.
pub(crate) fn mark(nav: &NavigationRequest, region: Region<'_>, view: &mut dyn Any) {
    let Some(html) = view
        .downcast_mut::<Html>()
        .filter(|_| nav.input().marks_regions)
    else {
        return;
    };
    let slot;
    let opening = match region {
        Region::Content => "<!--[content-->",
        Region::Slot { name, view } => {
            slot = opening("slot", name, view);
            &slot
        }
        Region::Layout => {
            let (Some(matched), level) = (nav.matched(), nav.place().level()) else {
                return;
            };
            let scope = &matched.entry().levels[level];
            let new = || opening("layout", &level.to_string(), Some(&scope.prefix));
            scope.layout_mark.get_or_init(new)
        }
    };
    html.enclose(opening, "<!--]-->");
}

fn opening(kind: &str, first: &str, second: Option<&str>) -> String {
    let mut comment = String::with_capacity(48);
    comment.extend(["<!--[", kind]);
    for name in [Some(first), second].into_iter().flatten() {
        comment.push(':');
        comment.extend(safe(name));
    }
    comment + "-->"
}

/// A name that cannot end its comment.
pub(super) fn safe(name: &str) -> PercentEncode<'_> {
    const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'_');
    utf8_percent_encode(name, UNSAFE)
}
