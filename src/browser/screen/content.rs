//! The part of the document that is the route's own view.

use web_sys::Node;

use super::patch::content_marks;
use crate::browser::{dom, scroll};

pub(in crate::browser) struct Content<'a> {
    pub(super) root: &'a Node,
    /// Without a layout there are none, and all is content.
    marks: Option<[Node; 2]>,
}

impl<'a> Content<'a> {
    pub(in crate::browser) fn within(root: &'a Node) -> Self {
        let marks = content_marks(root);
        Self { root, marks }
    }

    pub(in crate::browser) fn is_whole(&self) -> bool {
        self.marks.is_none()
    }

    pub(in crate::browser) fn contains(&self, node: &Node) -> bool {
        const FOLLOWING: u8 = 4;
        let precedes = |a: &Node, b: &Node| {
            let position = dom::call(a, "compareDocumentPosition", &[b]).as_f64();
            position.is_some_and(|bits| bits as u8 & FOLLOWING != 0)
        };
        match &self.marks {
            Some([open, close]) => precedes(open, node) && precedes(node, close),
            None => dom::contains(self.root, node),
        }
    }

    /// The first of its elements that matches.
    pub(super) fn first(&self, selector: &str) -> Option<Node> {
        // A list of all that match would be as long as the page.
        let all = dom::ask(self.root, "querySelectorAll", selector);
        let item = |index: u32| dom::found(dom::call(&all, "item", &[&index.into()]));
        (0..).map_while(item).find(|it| self.contains(it))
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
