//! Markup as a list of nodes, each with the region that it lies in.
//!
//! Regions are followed in document order, not by nesting. So it does no harm that the parser can
//! put a region's two marks under different parents, as it does when it supplies a `<tbody>`.

use web_sys::Node;

use crate::browser::dom;

/// Hashes only choose among partners. Whether a node has changed is decided by its markup.
pub(super) type Hash = u64;

/// The region of the route's own view, and of a page that has no marks.
pub(super) const CONTENT: Hash = hash(0, b"content");

/// In document order, starting with the root.
#[derive(Default)]
pub(super) struct Tree {
    pub(super) parts: Vec<TreeNode>,
    /// The content and the slots, each with a hash of its markup.
    pub(super) regions: Vec<(Hash, Hash)>,
    /// Whether it was read from the document, which the visitor may have used already.
    pub(super) is_adopted: bool,
}

pub(super) struct TreeNode {
    /// The node as it was parsed, without its children.
    pub(super) model: Node,
    pub(super) markup: String,
    /// The node in the document.
    pub(super) live: Option<Node>,
    pub(super) region: Hash,
    pub(super) children: Vec<usize>,
    /// Whether it can be known again under another parent.
    pub(super) can_move: bool,
    /// What it can have in common with another node, from most to least: all its markup; its tag
    /// and the landmarks inside it; those landmarks; its tag; its kind.
    pub(super) likeness: [Hash; 5],
}

impl TreeNode {
    /// Nodes of different kinds are never partners.
    pub(super) fn kind(&self) -> Hash {
        self.likeness[4]
    }
}

impl Tree {
    pub(super) fn read(parsed: &Node) -> Self {
        let mut reader = Reader::default();
        reader.read(parsed, None, 0);
        reader.tree
    }

    /// Reads `copy`, an inert copy of `live`.
    pub(super) fn adopt(copy: &Node, live: &Node, has_marks: bool) -> Self {
        let mut reader = Reader {
            skips_unmarked: has_marks,
            ..Reader::default()
        };
        reader.read(copy, Some(live.clone()), 0);
        reader.tree.is_adopted = true;
        reader.tree
    }
}

#[derive(Default)]
struct Reader {
    tree: Tree,
    /// The regions that are open, and whether each is a layout.
    open: Vec<(Hash, bool)>,
    /// What stands beside a served page belongs to the shell, or to scripts.
    skips_unmarked: bool,
}

impl Reader {
    /// Reads a node and all inside it. Gives the hashes of its markup and of its landmarks.
    fn read(&mut self, node: &Node, live: Option<Node>, outer_region: Hash) -> [Hash; 2] {
        let index = self.tree.parts.len();
        self.open.extend(opened_by(node));
        let (region, is_layout) = self.open.last().copied().unwrap_or((CONTENT, false));
        let name = dom::inherited(node, "nodeName")
            .as_string()
            .unwrap_or_default();
        // A template's content is not among its children, so it is taken whole.
        let model = node.clone_node_with_deep(name == "TEMPLATE");
        let model = model.unwrap_or_else(|_| node.clone());
        let element = dom::as_element(node);
        let markup = dom::text(&model, element.map_or("data", |_| "outerHTML"));
        if name == "#comment" && markup == "]" {
            self.open.pop();
        }

        let mut kind = hash(region, name.as_bytes());
        let mut has_id = false;
        if let Some(element) = element {
            for attribute in ["id", "name", "type"] {
                let value = element.get_attribute(attribute).unwrap_or_default();
                has_id |= attribute == "id" && !value.is_empty();
                kind = hash(kind, value.as_bytes());
            }
            // These cannot be changed in place, or not without their hooks knowing.
            let is_fixed = matches!(&*name, "TEMPLATE" | "SCRIPT" | "IFRAME" | "SOURCE");
            if is_fixed || element.has_attribute("data-mount") {
                kind = hash(kind, markup.as_bytes());
            }
        }
        let can_move = has_id || region != outer_region;
        let tag = hash(kind, markup.as_bytes());
        self.tree.parts.push(TreeNode {
            model,
            markup,
            live: live.clone(),
            region,
            children: Vec::new(),
            can_move,
            likeness: [0; 5],
        });

        let (mut whole, mut landmarks) = (tag, 0);
        let mut live_children = live.as_ref().map(dom::children);
        // Where scripts do not run, as in the inert document, this one's text is parsed as elements.
        for child in dom::children(node).take_while(|_| name != "NOSCRIPT") {
            let live = live_children.as_mut().and_then(Iterator::next);
            if self.skips_unmarked && self.open.is_empty() && opened_by(&child).is_none() {
                continue;
            }
            let child_index = self.tree.parts.len();
            self.tree.parts[index].children.push(child_index);
            let [markup, inner] = self.read(&child, live, region);
            whole = mix(whole, markup);
            landmarks = inner.wrapping_add(landmarks);
        }
        let inside = [mix(tag, landmarks), mix(kind, landmarks)];
        self.tree.parts[index].likeness = [whole, inside[0], inside[1], tag, kind];

        if !is_layout && index > 0 {
            self.add_to_region(region, whole);
        }
        // A landmark is what tells one wrapper from another: an id, a field, or a region's start.
        let is_field = matches!(&*name, "INPUT" | "TEXTAREA" | "SELECT");
        let is_landmark = has_id || is_field || opened_by(node).is_some();
        [whole, if is_landmark { kind } else { landmarks }]
    }

    fn add_to_region(&mut self, region: Hash, markup: Hash) {
        match self.tree.regions.iter_mut().find(|it| it.0 == region) {
            Some((_, so_far)) => *so_far = mix(*so_far, markup),
            None => self.tree.regions.push((region, markup)),
        }
    }
}

/// The region that this node is the opening mark of, and whether that is a layout.
pub(super) fn opened_by(node: &Node) -> Option<(Hash, bool)> {
    if dom::get(node, "nodeType") != Node::COMMENT_NODE {
        return None;
    }
    let text = dom::text(node, "data");
    let key = text.strip_prefix('[')?;
    let is_layout = key.starts_with("layout:");
    (is_layout || key == "content" || key.starts_with("slot:"))
        .then(|| (hash(0, key.as_bytes()), is_layout))
}

/// FNV-1a, continued from `seed`.
const fn hash(seed: Hash, mut bytes: &[u8]) -> Hash {
    let mut state = seed.rotate_left(5) ^ 0xcbf2_9ce4_8422_2325;
    while let [byte, rest @ ..] = bytes {
        state = (state ^ *byte as Hash).wrapping_mul(0x0100_0000_01b3);
        bytes = rest;
    }
    state
}

fn mix(seed: Hash, other: Hash) -> Hash {
    hash(seed, &other.to_le_bytes())
}
