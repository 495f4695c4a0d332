//! Reading a page out of a whole document.

use wasm_bindgen::prelude::*;
use web_sys::Node;

use super::answer::Answer;
use super::fetch::status;
use crate::browser::dom;
use crate::browser::screen::{Content, IsDisplayed};
use crate::html::{Html, marks};
use crate::page::{Direction, HeadLink, Page};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = DOMParser)]
    type DomParser;

    #[wasm_bindgen(constructor, js_class = DOMParser)]
    fn new() -> DomParser;
}

/// What takes effect when a document loads, and not when it is patched in.
const LOADED: &str = ":is(script:is(:not([type]),[type=''],[type=module i],[type*=script i],[type=importmap]),\
    head :is(link[rel~=stylesheet i],style,base,meta[http-equiv])):not(noscript *,[data-tower-nav-link])";

/// A document in which nothing loads or runs.
pub(super) struct Parsed<'a> {
    answer: &'a Answer,
    document: JsValue,
}

impl<'a> Parsed<'a> {
    /// A page of this app starts the app, and loads nothing that the displayed document has not.
    ///
    /// So a proxy's error page is none, nor is a page with scripts of its own. Nor is one from a newer
    /// deploy, whose files have other names.
    pub(super) fn of_app(answer: &'a Answer) -> Option<Self> {
        let text = &*answer.text;
        let arguments = [&text.into(), &"text/html".into()];
        let document = dom::call(&DomParser::new(), "parseFromString", &arguments);
        let (wanted, known) = (dom::select(&document, LOADED), loaded(answer.is_refusal()));
        let is_ours = wanted.iter().any(|it| dom::matches(it, "script"))
            && wanted.iter().all(|it| known.contains(&source(it)));
        is_ours.then_some(Self { answer, document })
    }

    pub(super) fn page(&self) -> Option<Page<Html>> {
        Some(page(&self.document, Some(view(&self.answer.text)?)).with_status(self.answer.status))
    }

    /// That of a POST's error page is of no use, since no route's show gives that page.
    pub(super) fn hand_off(&self) -> Option<String> {
        let find = |id| dom::found(dom::ask(&self.document, "getElementById", id));
        let script = find(marks::HAND_OFF_ID).filter(|_| cfg!(feature = "serde"))?;
        let is_usable = find(marks::FAILED_POST_ID).is_none();
        is_usable.then(|| dom::text(&script, "textContent"))
    }
}

/// The page that the document was loaded with.
pub(super) fn displayed() -> Page<Html> {
    let performance = dom::get(&dom::window(), "performance");
    let load = dom::get(
        &dom::ask(&performance, "getEntriesByType", "navigation"),
        "0",
    );
    let status = status(&dom::get(&load, "responseStatus"));
    page(&dom::get(&dom::window(), "document"), None).with_status(status.unwrap_or_default())
}

fn page(document: &JsValue, view: Option<&str>) -> Page<Html> {
    let mut page = Page::new(Html::markup(view.unwrap_or_default().to_owned()))
        .with_title(dom::text(document, "title"))
        .with_body_class(dom::text(&dom::get(document, "body"), "className"));
    for tag in dom::select(document, &format!("head>[{}]", marks::PAGE_TAG)) {
        let name = first_of(&tag, &["name", "property", "rel"]).unwrap_or_default();
        page = page.with_meta(name, source(&tag));
    }
    for link in dom::select(document, &format!("head>[{}]", marks::PAGE_LINK)) {
        let mut attributes = Html::default();
        for attribute in dom::items(&dom::get(&link, "attributes")) {
            let [name, value] = ["name", "value"].map(|it| dom::text(&attribute, it));
            attributes.push_attribute(&name, &value);
        }
        page = page.with_link(HeadLink { attributes });
    }
    let (html, extras) = (dom::get(document, "documentElement"), page.extras_mut());
    let (dir, all) = (
        dom::text(&html, "dir"),
        [Direction::Ltr, Direction::Rtl, Direction::Auto],
    );
    extras.dir = all.into_iter().find(|it| it.as_str() == dir);
    extras.lang = dom::attribute(&html.into(), "lang").map(Into::into);
    extras.is_served = true;
    page.with_layout_data(IsDisplayed(view.is_none()))
}

/// It is cut out as it was written, since markup can change when it is parsed and written again.
fn view(text: &str) -> Option<&str> {
    let between = |start, end: &str| {
        let rest = &text[text.find::<&str>(start)?..];
        Some(&rest[..rest.rfind(end)? + end.len()])
    };
    between("<!--[layout:", "<!--]-->").or_else(|| {
        let body = between("<body", "</body>")?.strip_suffix("</body>")?;
        let mut is_quoted = false;
        let ends_tag = |next| {
            is_quoted ^= next == '"';
            next == '>' && !is_quoted
        };
        Some(body.split_once(ends_tag)?.1)
    })
}

/// The sources of what the displayed document has loaded, as far as that serves for the next page. The
/// scripts of its content serve only for the same page, with its form refused.
fn loaded(is_refusal: bool) -> Vec<String> {
    let document = dom::get(&dom::window(), "document");
    // Only a load stops its timer.
    if dom::ask(&document, "querySelector", "meta[http-equiv=refresh i]").is_object() {
        return Vec::new();
    }
    let body = dom::get(&document, "body").into();
    let content = Content::within(&body);
    // Without a layout, the script that starts the app can stand among the content.
    let may_start_app = |it: &Node| content.is_whole() && dom::matches(it, "[src],[type=module]");
    let all = dom::select(&document, LOADED);
    let lasting = all
        .iter()
        .filter(|it| is_refusal || !content.contains(it) || may_start_app(it));
    lasting.map(source).collect()
}

fn source(element: &Node) -> String {
    first_of(element, &["src", "href", "content"])
        .unwrap_or_else(|| dom::text(element, "textContent"))
}

fn first_of(element: &Node, attributes: &[&str]) -> Option<String> {
    attributes.iter().find_map(|it| dom::attribute(element, it))
}
