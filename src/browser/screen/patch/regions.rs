//! The regions of a page, by the comments that [mark](crate::html::regions) them.
//!
//! They are followed in document order, not by nesting. So it does no harm that the parser can put a
//! region's two marks under different parents, as it does when it supplies a `<tbody>`.

use std::borrow::Cow;
use std::ops::Range;

use js_sys::Map;
use web_sys::Node;

use super::own::OwnNodes;
use super::{Keep, Model};
use crate::browser::dom;

const CONTENT: &str = "[content";
const CLOSE: &str = "]";

fn opens(comment: &str) -> bool {
    comment == CONTENT || comment.starts_with("[slot:") || is_layout(comment)
}

fn is_layout(comment: &str) -> bool {
    comment.starts_with("[layout:")
}

/// Its text if it is a comment, and an empty one otherwise.
fn comment(node: &Node) -> String {
    match dom::get(node, "nodeType") == 8 {
        true => dom::text(node, "data"),
        false => String::new(),
    }
}

pub(super) fn marked_elements(root: &Node) -> Map {
    let marked = Map::new();
    for (mut node, text) in dom::comments(root) {
        while let Some(parent) = dom::relative(&node, "parentNode")
            && (opens(&text) || text == CLOSE)
            && !marked.has(&parent)
        {
            marked.set(&parent, &text.as_str().into());
            node = parent;
        }
    }
    marked
}

/// From the first opening mark among these siblings to the last closing one, or else to their end.
pub(super) fn span_of_marks(nodes: &[Node]) -> Option<Range<usize>> {
    let start = nodes.iter().position(|node| opens(&comment(node)))?;
    let last = nodes.iter().rposition(|node| comment(node) == CLOSE);
    Some(
        start
            ..last
                .filter(|last| *last > start)
                .map_or(nodes.len(), |last| last + 1),
    )
}

/// The comments around the content, if the page has a layout.
pub(in crate::browser) fn content_marks(root: &Node) -> Option<[Node; 2]> {
    let mut comments = dom::comments(root).into_iter();
    let open = comments.find(|(_, text)| text == CONTENT)?;
    Some([open.0, comments.find(|(_, text)| text == CLOSE)?.0])
}

/// The markup of the content or a slot. A page with no marks is all content.
fn markup_of<'a>(page: &'a str, mark: &str) -> Option<&'a str> {
    match page.split_once(&format!("<!--{mark}-->")) {
        Some((_, rest)) => Some(rest.split_once("<!--]-->").map_or(rest, |it| it.0)),
        None => (mark == CONTENT).then_some(page),
    }
}

/// Takes out of the old model what must not stay, so that no new node is paired with it.
pub(super) fn cut_out_leaving(old: &Model, new: &Model, keep: &Keep, own: &OwnNodes, root: &Node) {
    // The markup of a page that was adopted is not known, so the browser spells both.
    let [before, after] = [old, new].map(|model| match (&old.markup, &model.markup) {
        (Some(_), Some(markup)) => Cow::from(markup),
        _ => dom::text(&model.root, "innerHTML").into(),
    });
    let leaves = |mark: &str| match (keep, markup_of(&after, mark)) {
        _ if is_layout(mark) => false,
        (_, None) => true,
        (Keep::All, _) => false,
        (Keep::Surroundings, _) if mark == CONTENT => true,
        (_, markup) => markup != markup_of(&before, mark),
    };
    let mut cutter = Cutter {
        marked: &old.marked,
        own,
        field: if let Keep::Field(field) = keep {
            Some(field)
        } else {
            None
        },
        leaves: &leaves,
        open: vec![!old.marked.has(&old.root) && leaves(CONTENT)],
    };
    cutter.cut(&old.root, root);
}

struct Cutter<'a> {
    marked: &'a Map,
    own: &'a OwnNodes,
    field: Option<&'a Node>,
    leaves: &'a dyn Fn(&str) -> bool,
    /// For each region that is open, whether it leaves.
    open: Vec<bool>,
}

impl Cutter<'_> {
    /// Goes down only to marks and to the field. What is cut out leaves a node that is like no other.
    fn cut(&mut self, model: &Node, live: &Node) {
        for (model, live) in dom::children(model).iter().zip(self.own.children(live)) {
            let text = comment(model);
            if opens(&text) {
                self.open.push((self.leaves)(&text));
            }
            let leaves = self.open.last() == Some(&true);
            if text == CLOSE && self.open.len() > 1 {
                self.open.pop();
            }

            let holds_field = self.field.is_some_and(|field| dom::contains(&live, field));
            if self.marked.has(model) || (leaves && holds_field && self.field != Some(&live)) {
                self.cut(model, &live);
            } else if leaves && !holds_field {
                let (document, name) = (dom::get(model, "ownerDocument"), "tower-nav".into());
                let gap = dom::call(&document, "createProcessingInstruction", &[&name, &name]);
                dom::call(model, "replaceWith", &[&gap]);
            }
        }
    }
}
