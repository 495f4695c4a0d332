use std::sync::Arc;

use crate::html::{Html, marks};
use crate::page::Page;
use crate::platform::{dyn_shared, opaque_debug};
use crate::request::NavigationRequest;

#[derive(Clone, Default)]
pub(super) struct Shell {
    pub(super) head: Html,
    pub(super) render: Option<ShellFn>,
}

type ShellFn = Arc<dyn_shared!(Fn(Document<'_>) -> Html)>;

impl Shell {
    #[inline]
    pub(super) fn render(shell: Option<&Self>, page: Page<Html>, nav: &NavigationRequest) -> Html {
        let more_head = shell.map_or("", |shell| shell.head.as_str());
        page.warn_of_slots_after(nav, |page| {
            let document = |nav| Document {
                page,
                nav,
                more_head,
            };
            match shell.and_then(|shell| shell.render.as_ref()) {
                Some(render) => render(document(&nav.inside(0))),
                None => document(nav).into_plain(),
            }
        })
    }
}

/// A finished page, for a [document shell](super::HttpService::document) to enclose.
pub struct Document<'a> {
    page: Page<Html>,
    nav: &'a NavigationRequest,
    more_head: &'a str,
}

opaque_debug!(Document<'a>);

impl Document<'_> {
    /// What belongs in `<head>`: the character set and viewport, the title, the meta tags, the
    /// hand-off, what was given to [`HttpService::head`](super::HttpService::head), and the page's links.
    pub fn head(&self) -> Html {
        let mut head = Html::default();
        self.write_head(&mut head);
        head
    }

    /// The page. Its view belongs in `<body>`, with nothing beside it if a browser half is to take
    /// over. It also has the `lang` and `dir` for `<html>`, the body's class and the layout data.
    pub fn page(&self) -> &Page<Html> {
        &self.page
    }

    /// The page, owned.
    pub fn into_page(self) -> Page<Html> {
        self.page
    }

    /// The request, as the layouts saw it.
    pub fn request(&self) -> &NavigationRequest {
        self.nav
    }

    fn into_plain(self) -> Html {
        let mut html = Html::markup(String::with_capacity(self.more_head.len() + 256));
        html.push_markup("<!doctype html><html");
        if let Some(lang) = self.page.lang() {
            html.push_attribute("lang", lang);
        }
        if let Some(dir) = self.page.dir() {
            html.push_attribute("dir", dir.as_str());
        }
        html.push_markup("><head>");
        self.write_head(&mut html);
        html.push_markup("</head><body");
        if !self.page.body_class().is_empty() {
            html.push_attribute("class", self.page.body_class());
        }
        html.push_markup(">");
        let mut body = self.page.into_view();
        body.enclose(html.as_str(), "</body></html>");
        body
    }

    fn write_head(&self, html: &mut Html) {
        html.push_markup(concat!(
            r#"<meta charset="utf-8">"#,
            r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#
        ));
        if let Some(title) = self.page.title() {
            html.push_markup("<title>");
            html.push_text(title);
            html.push_markup("</title>");
        }
        for tag in self.page.meta() {
            let [element, name, content] = marks::spelling(tag);
            html.push_markup("<");
            html.push_markup(element);
            html.push_attribute(name, tag.name());
            html.push_attribute(content, tag.content());
            html.push_attribute(marks::PAGE_TAG, "");
            html.push_markup(">");
        }
        #[cfg(feature = "serde")]
        if let Some(json) = self
            .page
            .extras
            .as_ref()
            .and_then(|extras| extras.hand_off.as_ref())
        {
            write_hand_off(html, json);
        }
        if self.nav.post().is_some() && !self.nav.shows_form_again() {
            html.push_markup("<meta");
            html.push_attribute("id", marks::FAILED_POST_ID);
            html.push_attribute("name", marks::FAILED_POST_ID);
            html.push_attribute("content", "");
            html.push_markup(">");
        }
        html.push_markup(self.more_head);
        // Last, so that their rules override the site's.
        marks::write_links(html, self.page.links());
    }
}

/// A data block is never run, so a Content-Security-Policy has nothing against it.
#[cfg(feature = "serde")]
fn write_hand_off(html: &mut Html, json: &str) {
    html.push_markup(r#"<script type="application/json""#);
    html.push_attribute("id", marks::HAND_OFF_ID);
    html.push_markup(">");
    // These can only stand inside JSON strings, where an escape means the same. Without `<`,
    // nothing can end the element or open a comment.
    let mut copied = 0;
    for (index, found) in json.match_indices(['<', '>', '&', '\u{2028}', '\u{2029}']) {
        html.push_markup(&json[copied..index]);
        found
            .chars()
            .for_each(|c| html.push_markup(&format!("\\u{:04x}", u32::from(c))));
        copied = index + found.len();
    }
    html.push_markup(&json[copied..]);
    html.push_markup("</script>");
}
