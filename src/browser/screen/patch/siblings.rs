//! Removing and placing a parent's children, among whatever other scripts have put there.

use js_sys::Map;
use web_sys::Node;

use super::apply::SHADOW;
use crate::browser::dom;

pub(super) struct Siblings<'a> {
    parent: &'a Node,
    /// The children that came from the old markup.
    own: &'a [Node],
    /// Whether they are all the children there are, in order, which saves looking at each.
    is_untouched: bool,
    /// Whether a script has put other nodes in place of our text, as a translator does.
    is_rewritten: bool,
    /// The child after which the next one belongs.
    previous: Option<Node>,
}

impl<'a> Siblings<'a> {
    pub(super) fn new(parent: &'a Node, own: &'a [Node], models: &[Node]) -> Self {
        let mut siblings = Self {
            parent,
            own,
            is_untouched: dom::children(parent) == own,
            is_rewritten: false,
            previous: None,
        };
        if !siblings.is_untouched {
            let are_all_lost = !own.is_empty() && own.iter().all(is_lost);
            siblings.is_rewritten = own.iter().any(is_lost_text)
                || (are_all_lost && dom::relative(parent, "firstChild").is_some());
            // A script that marks a word splits our text.
            for (node, model) in own.iter().zip(models).filter(|it| !dom::is_element(it.0)) {
                let text = dom::get(model, "data");
                if dom::get(model, "nodeType") == 3 && dom::get(node, "data") != text {
                    dom::set(node, "data", &text);
                    siblings.is_rewritten = true;
                }
            }
            let first = own.iter().find_map(|node| siblings.holder(node));
            siblings.previous = first.and_then(|first| dom::relative(&first, "previousSibling"));
        }
        siblings
    }

    /// The node itself, or the wrapper that a script has put around it. One that was taken away has none.
    fn holder(&self, node: &Node) -> Option<Node> {
        match dom::relative(node, "parentNode")? {
            parent if parent == *self.parent => Some(node.clone()),
            wrapper => self.holder(&wrapper),
        }
    }

    /// Removes the old children that have no partner, unless they have `moved` to another parent. With
    /// them goes what scripts have put around and between them, or in place of our text.
    pub(super) fn remove_unpaired(&mut self, partners: &[Option<usize>], moved: &Map) {
        let mut stays = vec![false; self.own.len()];
        partners
            .iter()
            .flatten()
            .for_each(|index| stays[*index] = true);

        if !self.is_untouched {
            // For each child that is or holds one of ours, whether any of those stays.
            let holders = Map::new();
            for (node, stays) in self.own.iter().zip(&stays) {
                if let Some(holder) = self.holder(node).filter(|_| !moved.has(node)) {
                    holders.set(
                        &holder,
                        &(*stays || holders.get(&holder).is_truthy()).into(),
                    );
                }
            }
            let (mut between, mut follows_leaver) = (Vec::new(), false);
            for child in dom::children(self.parent) {
                match holders.get(&child).as_bool() {
                    None if self.is_rewritten => dom::detach(&child),
                    None => between.push(child),
                    Some(stays) => {
                        if !stays {
                            between
                                .iter()
                                .filter(|_| follows_leaver)
                                .for_each(dom::detach);
                            dom::detach(&child);
                        }
                        (between, follows_leaver) = (Vec::new(), !stays);
                    }
                }
            }
            self.previous.take_if(|_| self.is_rewritten);
        }
        for (node, stays) in self.own.iter().zip(stays) {
            if !stays && !moved.has(node) {
                dom::detach(node);
            }
        }
    }

    /// Puts the next child in its place. An old element that a script has only taken away stays away.
    pub(super) fn place(&mut self, node: &Node, is_old: bool, is_unmoved: bool) {
        let (holder, must_move) = match is_old {
            true if self.is_untouched => (Some(node.clone()), !is_unmoved),
            true if !(self.is_rewritten && is_lost(node)) => (self.holder(node), !is_unmoved),
            // A served host has its shadow root already.
            _ => (
                Some(node.clone()).filter(|it| !dom::matches(it, SHADOW)),
                true,
            ),
        };
        let Some(holder) = holder else { return };
        if must_move {
            let next = match &self.previous {
                Some(previous) => dom::get(previous, "nextSibling"),
                None => dom::get(self.parent, "firstChild"),
            };
            if dom::found(next.clone()).as_ref() != Some(&holder) {
                drop(dom::insert(self.parent, &holder, &next));
            }
        }
        self.previous = Some(holder);
    }
}

fn is_lost_text(node: &Node) -> bool {
    !dom::is_element(node) && is_lost(node)
}

fn is_lost(node: &Node) -> bool {
    dom::relative(node, "parentNode").is_none()
}
