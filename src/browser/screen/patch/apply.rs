//! Applying the differences between two trees to the document.

use wasm_bindgen::JsCast;
use web_sys::{Attr, Element, Node};

use super::tree::{Tree, TreeNode};
use crate::browser::dom;

/// Gives each part of `new` its node in the document.
pub(super) fn apply(old: &Tree, new: &mut Tree, partners: &[Option<usize>]) {
    let mut stays = vec![false; old.parts.len()];
    for (part, partner) in new.parts.iter_mut().zip(partners) {
        part.live = match *partner {
            Some(partner) => {
                stays[partner] = true;
                old.parts[partner].live.clone()
            }
            None => part.model.clone_node_with_deep(true).ok(),
        };
    }
    let patch = Patch {
        old: &old.parts,
        new: &new.parts,
        partners,
        stays,
        is_adopting: old.is_adopted,
    };
    patch.update(0);
}

struct Patch<'a> {
    old: &'a [TreeNode],
    new: &'a [TreeNode],
    partners: &'a [Option<usize>],
    /// For each old part, whether it has a partner.
    stays: Vec<bool>,
    is_adopting: bool,
}

impl Patch<'_> {
    fn update(&self, index: usize) {
        let part = &self.new[index];
        let Some(live) = &part.live else { return };
        let Some(old) = self.partners[index].map(|partner| &self.old[partner]) else {
            return self.place_children(part, live, &[]);
        };
        let is_changed = old.likeness[0] != part.likeness[0];
        let untouched = FIELD_STATES.map(|[state, default]| {
            let before = is_changed.then(|| dom::get(live, default))?;
            (!before.is_undefined() && before == dom::get(live, state)).then_some(before)
        });

        // The root's attributes are not the page's.
        if index > 0 && old.markup != part.markup {
            match dom::as_element(live) {
                Some(live) => self.update_attributes(live, old.model.unchecked_ref(), &part.model),
                None => live.set_text_content(Some(&part.markup)),
            }
        }
        for &child in old.children.iter().filter(|&&child| !self.stays[child]) {
            self.old[child].live.iter().for_each(dom::detach);
        }
        self.place_children(part, live, &old.children);

        for ([state, default], before) in FIELD_STATES.into_iter().zip(untouched) {
            if before.is_some_and(|before| before != dom::get(live, default)) {
                dom::set(live, state, &dom::get(live, default));
            }
        }
    }

    fn update_attributes(&self, live: &Element, old: &Element, new: &Node) {
        let new: &Element = new.unchecked_ref();
        // Whether a served `<details>` is open by now is the visitor's doing.
        let is_ours = |name: &str| !(self.is_adopting && name == "open");
        for name in attributes(old).map(|attribute| attribute.name()) {
            if is_ours(&name) && !new.has_attribute(&name) {
                let _ = live.remove_attribute(&name);
            }
        }
        for attribute in attributes(new) {
            let name = attribute.name();
            let is_changed = is_ours(&name) && old.get_attribute(&name) != Some(attribute.value());
            // A copy keeps its namespace, and can have a name that `setAttribute` refuses.
            if is_changed && let Ok(copy) = attribute.clone_node() {
                let _ = live.set_attribute_node(copy.unchecked_ref());
            }
        }
    }

    /// Leaves alone the children that are still in order, and the nodes that scripts have added.
    fn place_children(&self, part: &TreeNode, parent: &Node, mut unmoved: &[usize]) {
        let mut previous: Option<&Node> = None;
        for &child in &part.children {
            let Some(live) = &self.new[child].live else {
                continue;
            };
            match self.partners[child].and_then(|it| unmoved.binary_search(&it).ok()) {
                Some(place) => {
                    unmoved = &unmoved[place + 1..];
                    self.update(child);
                }
                None => {
                    // It may be about to take in a node that it now lies inside.
                    dom::detach(live);
                    self.update(child);
                    let next = match previous {
                        Some(previous) => dom::relative(previous, "nextSibling"),
                        None => dom::relative(parent, "firstChild"),
                    };
                    let _ = parent.insert_before(live, next.as_ref());
                }
            }
            // A script may have taken it elsewhere.
            if dom::relative(live, "parentNode").as_ref() == Some(parent) {
                previous = Some(live);
            }
        }
    }
}

/// Once a visitor has used a field, the browser no longer lets it follow its markup. It should, as
/// long as it holds what the old markup says: that is not the visitor's unsent work.
const FIELD_STATES: [[&str; 2]; 3] = [
    ["value", "defaultValue"],
    ["checked", "defaultChecked"],
    ["selected", "defaultSelected"],
];

fn attributes(element: &Element) -> impl Iterator<Item = Attr> {
    let all = element.attributes();
    (0..).map_while(move |index| all.item(index))
}
