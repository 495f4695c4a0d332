//! Changing the document from one page to the next.
//!
//! The browser parses the new markup into a *model*, in a document where nothing loads or runs. That is
//! compared with the model of the previous markup, and only the differences are applied. So what the
//! visitor or a script has done to a node lasts as long as the node.
//!
//! The comparison goes down only where the browser says that two nodes differ, and a new node is
//! inserted whole. So the work grows with what is patched, and not with the page.

use js_sys::Map;
use web_sys::{Document, Node};

use crate::browser::dom;

mod apply;
mod attributes;
pub(super) mod fields;
mod likeness;
mod own;
mod pair;
mod regions;
mod siblings;

use apply::Patch;
use own::OwnNodes;
pub(super) use regions::content_marks;

/// Which nodes of the content and the slots may stay. Those of layouts always may.
pub(super) enum Keep {
    /// All: it is the same page.
    All,
    /// Those of regions whose markup is unchanged, and this field wherever it is.
    Field(Node),
    /// Those of regions whose markup is unchanged.
    Unchanged,
    /// Those of slots whose markup is unchanged. Two books' forms can have the same markup.
    Surroundings,
}

pub(super) struct Patcher {
    pub(super) root: Node,
    /// Whether the root held a page with marks when it was adopted.
    pub(super) is_served: bool,
    own: OwnNodes,
    displayed: Model,
}

/// Markup as it was parsed.
pub(super) struct Model {
    /// A copy of the patcher's root, with the markup inside it.
    pub(super) root: Node,
    /// `None` if it is a copy of the document, which the visitor or a script may have changed already.
    markup: Option<String>,
    /// For each element with a region's mark inside it, the text of the first.
    marked: Map,
}

impl Model {
    fn new(root: Node, markup: Option<String>) -> Self {
        // Where scripts do not run, what is inside these is parsed as elements, which would load.
        for noscript in dom::select(&root, "noscript") {
            dom::call(&noscript, "replaceChildren", &[]);
        }
        let marked = regions::marked_elements(&root);
        Self {
            root,
            markup,
            marked,
        }
    }
}

impl Patcher {
    /// Takes what is in `root` for the previous markup.
    pub(super) fn adopt(document: &Document, root: Node) -> Self {
        let inert = dom::ask(
            &dom::get(document, "implementation"),
            "createHTMLDocument",
            "",
        );
        let copy = dom::call(&inert, "importNode", &[&root, &true.into()]).into();
        let (own, mut children) = (OwnNodes::watch(&root), dom::children(&root));

        // What stands beside a served page belongs to the shell, or to scripts.
        let page = regions::span_of_marks(&children);
        if let Some(page) = &page {
            let mut copies = dom::children(&copy).into_iter().enumerate();
            while let Some((_, other)) = copies.find(|(index, _)| !page.contains(index)) {
                dom::detach(&other);
            }
            children.truncate(page.end);
            children.drain(..page.start);
        }
        own.set_children(&root, &children);
        Self {
            root,
            is_served: page.is_some(),
            own,
            displayed: Model::new(copy, None),
        }
    }

    /// Parses markup as it would be inside the root.
    pub(super) fn parse(&self, markup: &str) -> Model {
        let root = dom::call(&self.displayed.root, "cloneNode", &[]);
        dom::set(&root, "innerHTML", &markup.into());
        Model::new(root.into(), Some(markup.to_owned()))
    }

    /// Whether there is nothing to do for this markup.
    pub(super) fn keeps(&self, markup: &str, keep: &Keep) -> bool {
        self.displayed.markup.as_deref() == Some(markup) && !matches!(keep, Keep::Surroundings)
    }

    /// `in_use` is the field that the visitor is in, which is not replaced if that can be helped.
    pub(super) fn patch(&mut self, new: Model, keep: &Keep, in_use: Option<&Node>) {
        let (old, own) = (std::mem::replace(&mut self.displayed, new), &self.own);
        let new = &self.displayed;
        regions::cut_out_leaving(&old, new, keep, own, &self.root);
        let chosen = fields::chosen_radios(&self.root);
        Patch::new(&old, new, own, &self.root, in_use).apply(&self.root);
        fields::choose_again(&self.root, &chosen);
    }
}
