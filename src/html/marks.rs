//! What a server and a browser must spell alike in a document.

use http::HeaderValue;

use super::Html;
use crate::page::{HeadLink, MetaKind, MetaTag};

/// The attribute on head tags that belong to the page, and go when it does.
pub(crate) const PAGE_TAG: &str = "data-tower-nav";

/// The same for its [`HeadLink`]s, which follow the page even where meta tags do not.
pub(crate) const PAGE_LINK: &str = "data-tower-nav-link";

/// The id of the `<script type="application/json">` that holds the hand-off.
pub(crate) const HAND_OFF_ID: &str = "tower-nav-hand-off";

/// The id of a `<meta>` in the error page of a POST. No GET gives that page, so the browser half must
/// not replace it with its own.
pub(crate) const FAILED_POST_ID: &str = "tower-nav-failed-post";

/// A header. `fetch` hides a redirect, and a POST cannot be repeated to find out where it led. So a
/// browser half sends this with a form, and gets a 204 with `Location` and this in place of a 303.
pub(crate) const REDIRECT: &str = "tower-nav-redirect";

/// Its value in an answer, if the browser half is to load a document.
pub(crate) const EXTERNAL: &str = "external";

/// The value of [`ACTION`](crate::headers::ACTION) beside such a 204, if the action has succeeded.
pub(crate) const SUCCEEDED: &str = "succeeded";

/// A tag's element, the attribute for its name, and the attribute for its content.
pub(crate) fn spelling(tag: &MetaTag) -> [&'static str; 3] {
    match tag.kind() {
        MetaKind::Name => ["meta", "name", "content"],
        MetaKind::Property => ["meta", "property", "content"],
        MetaKind::Link => ["link", "rel", "href"],
    }
}

pub(crate) fn write_links(html: &mut Html, links: &[HeadLink]) {
    for link in links {
        for piece in ["<link ", PAGE_LINK, link.attributes.as_str(), ">"] {
            html.push_markup(piece);
        }
    }
}

/// Whether a page with this `Content-Type` belongs in a document.
pub(crate) fn is_html(content_type: &HeaderValue) -> bool {
    content_type
        .as_bytes()
        .get(..9)
        .is_some_and(|start| start.eq_ignore_ascii_case(b"text/html"))
}
