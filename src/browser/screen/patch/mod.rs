//! Changing the document from one page to the next.
//!
//! The new markup is parsed by the browser, and read into a [`Tree`]. Its nodes are paired with
//! those of the previous markup, and only the differences between the two are applied to the
//! document. So what the visitor or a script has done to a node lasts as long as the node.

use wasm_bindgen::JsCast;
use web_sys::{Document, Element};

use crate::browser::dom;

mod apply;
mod pair;
mod tree;

use tree::{CONTENT, Tree};

/// Which nodes of the content and the slots may stay. Those of layouts always may.
pub(super) enum Keep {
    /// All: it is the same page.
    All,
    /// Those of regions whose markup is unchanged, and this field wherever it is.
    Field(Element),
    /// Those of regions whose markup is unchanged.
    Unchanged,
    /// Those of slots whose markup is unchanged. Two books' forms can have the same markup.
    Surroundings,
}

pub(super) struct Patcher {
    pub(super) root: Element,
    /// Whether the root held a page with marks when it was adopted.
    pub(super) is_served: bool,
    /// A document in which nothing loads or runs.
    inert: Option<Document>,
    tree: Tree,
}

impl Patcher {
    /// Takes what is in `root` for the previous markup.
    pub(super) fn adopt(document: &Document, root: Element) -> Self {
        let inert = document
            .implementation()
            .and_then(|it| it.create_html_document())
            .ok();
        let copy = inert
            .as_ref()
            .and_then(|inert| inert.import_node_with_deep(&root, true).ok());
        let is_served = dom::children(&root).any(|node| tree::opened_by(&node).is_some());
        Self {
            tree: copy
                .map(|copy| Tree::adopt(&copy, &root, is_served))
                .unwrap_or_default(),
            root,
            is_served,
            inert,
        }
    }

    /// Parses markup as it would be inside the root.
    pub(super) fn parse(&self, markup: &str) -> Option<Element> {
        let context = self.inert.as_ref()?.import_node(&self.root).ok()?;
        let context: Element = context.unchecked_into();
        context.set_inner_html(markup);
        Some(context)
    }

    pub(super) fn patch(&mut self, parsed: &Element, keep: &Keep) {
        let mut new = Tree::read(parsed);
        let partners = pair::pair(&self.tree, &new, keep);
        apply::apply(&self.tree, &mut new, &partners);
        self.tree = new;
    }

    /// The first element of the content that matches.
    pub(super) fn in_content(&self, selector: &str) -> Option<Element> {
        let inside_root = self.tree.parts.iter().skip(1);
        inside_root
            .filter(|part| part.region == CONTENT)
            .filter_map(|part| dom::as_element(part.live.as_ref()?))
            .find(|element| dom::matches(element, selector))
            .cloned()
    }
}
