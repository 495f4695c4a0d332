//! The links that a page has in `<head>`. One that the next page has too keeps its element, and so is
//! not loaded again.

use wasm_bindgen::JsValue;
use web_sys::Node;

use super::patch::Patcher;
use crate::browser::dom;
use crate::browser::tab::Tab;
use crate::html::{Html, marks};
use crate::page::HeadLink;

pub(super) const STYLESHEET: &str = "link[rel=stylesheet i][href]:not([href=''],[disabled])";
const OTHER: &str = "link:not([rel=stylesheet i]),link[href=''],link[disabled]";

/// Adds the stylesheets that are missing, each after `prepare` has had it.
pub(super) fn add_stylesheets(
    tab: &Tab,
    links: &[HeadLink],
    patcher: &Patcher,
    prepare: impl FnMut(&Node),
) {
    if !links.is_empty() {
        add_missing(tab, &parse(links, patcher), STYLESHEET, prepare);
    }
}

/// Makes the head have these links, and no other page's.
pub(super) fn update(tab: &Tab, links: &[HeadLink], patcher: &Patcher) {
    if links.is_empty() {
        return present(tab, "link").iter().for_each(dom::detach);
    }
    let wanted = parse(links, patcher);
    // Apart, so that no stylesheet is loaded again to get it in order with the others.
    for kind in [STYLESHEET, OTHER] {
        let stale = add_missing(tab, &wanted, kind, |_| ());
        stale.iter().for_each(dom::detach);
    }
}

fn present(tab: &Tab, kind: &str) -> Vec<Node> {
    dom::select(
        &tab.html,
        &format!("head>[{}]:is({kind})", marks::PAGE_LINK),
    )
}

/// An element with the links inside it, where nothing loads.
fn parse(links: &[HeadLink], patcher: &Patcher) -> Node {
    let mut markup = Html::default();
    marks::write_links(&mut markup, links);
    patcher.parse(markup.as_str()).root
}

/// Puts the links of a kind into the head in their order, each after `prepare` has had it, unless it is
/// there. Gives those that are there and not wanted.
fn add_missing(tab: &Tab, wanted: &Node, kind: &str, mut prepare: impl FnMut(&Node)) -> Vec<Node> {
    let head = dom::get(&tab.document, "head");
    let (mut present, mut stale) = (present(tab, kind), Vec::new());
    for link in dom::select(wanted, kind) {
        match present.iter().position(|it| dom::is_equal(it, &link)) {
            // To move a link would load it again, so those that it has overtaken cannot stay.
            Some(index) => {
                stale.extend((0..index).map(|_| present.remove(0)));
                present.remove(0);
            }
            None => {
                prepare(&link);
                let next = present.first().map_or(JsValue::NULL, Into::into);
                dom::call(&head, "insertBefore", &[&link, &next]);
            }
        }
    }
    stale.extend(present);
    stale
}
