//! The part of the document that is the route's own view.

use web_sys::Node;

use super::patch::Patcher;
use crate::browser::{dom, scroll};

pub(super) struct Content<'a> {
    pub(super) root: &'a Node,
    /// Without a layout there are none, and all is content.
    marks: Option<[Node; 2]>,
}

impl<'a> Content<'a> {
    pub(super) fn of(patcher: &'a Patcher) -> Self {
        Self {
            root: &patcher.root,
            marks: patcher.content_marks(),
        }
    }

    /// The first of its elements that matches.
    pub(super) fn first(&self, selector: &str) -> Option<Node> {
        const FOLLOWING: u8 = 4;
        let precedes = |a: &Node, b: &Node| {
            let position = dom::call(a, "compareDocumentPosition", &[b]).as_f64();
            position.is_some_and(|bits| bits as u8 & FOLLOWING != 0)
        };
        let is_inside = |it: &Node| match &self.marks {
            Some([open, close]) => precedes(open, it) && precedes(it, close),
            None => true,
        };
        // A list of all that match would be as long as the page.
        let all = dom::ask(self.root, "querySelectorAll", selector);
        let item = |index: u32| dom::found(dom::call(&all, "item", &[&index.into()]));
        (0..).map_while(item).find(is_inside)
    }

    /// A layout's `<main>` may be what scrolls. A sidebar is not around the content, and keeps its place.
    pub(super) fn scroll_to_top(&self) {
        let mut inner = self.marks.as_ref().map(|[open, _]| open.clone());
        while let Some(around) = inner.and_then(|it| dom::relative(&it, "parentElement")) {
            if !dom::matches(&around, "html") {
                dom::call(&around, "scrollTo", &[&scroll::options(scroll::TOP)]);
            }
            inner = Some(around);
        }
    }
}
