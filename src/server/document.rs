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
                Some(render) => render(document(&nav.inside(1))),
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
        let mut head = Html::markup(String::with_capacity(self.size_of_head()));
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
        let size = self.size_of_head() + self.page.view().as_str().len();
        let mut html = Html::markup(String::with_capacity(size));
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
        html.push_markup(self.page.view().as_str());
        html.push_markup("</body></html>");
        html
    }

    fn hand_off(&self) -> Option<&str> {
        #[cfg(feature = "serde")]
        return self.page.extras.as_ref()?.hand_off.as_deref();
        #[cfg(not(feature = "serde"))]
        None
    }

    /// A guess, which is rarely too small.
    fn size_of_head(&self) -> usize {
        512 + self.more_head.len() + self.hand_off().map_or(0, str::len)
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
        // A data block is never run, so a Content-Security-Policy has nothing against it.
        if let Some(json) = self.hand_off() {
            let opening = r#"<script type="application/json" id=""#;
            for piece in [opening, marks::HAND_OFF_ID, r#"">"#, json, "</script>"] {
                html.push_markup(piece);
            }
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
