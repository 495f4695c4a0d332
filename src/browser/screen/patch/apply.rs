//! Applying the differences between two models to the document.

use std::cell::OnceCell;

use js_sys::{Array, Map};
use wasm_bindgen::JsValue;
use web_sys::Node;

use super::likeness::kind;
use super::own::OwnNodes;
use super::siblings::Siblings;
use super::{Model, attributes, fields, pair};
use crate::browser::dom;

pub(super) const SHADOW: &str = "template[shadowrootmode]";

pub(super) struct Patch<'a> {
    old: &'a Model,
    new: &'a Model,
    own: &'a OwnNodes,
    in_use: Option<&'a Node>,
    has_templates: bool,
    /// The live elements that had an id when the patch began.
    with_id: JsValue,
    /// For a new element with the id of an old one, that one's model and live node. For one around
    /// such an element, `null`. Most patches never ask.
    movable: OnceCell<Map>,
    /// The live nodes that have been given to another parent.
    moved: Map,
}

/// An old node that a new one continues.
struct Partner {
    model: Node,
    live: Node,
}

impl<'a> Patch<'a> {
    pub(super) fn new(
        old: &'a Model,
        new: &'a Model,
        own: &'a OwnNodes,
        root: &Node,
        in_use: Option<&'a Node>,
    ) -> Self {
        Self {
            old,
            new,
            own,
            in_use,
            has_templates: !dom::select(&new.root, "template").is_empty(),
            with_id: dom::ask(root, "querySelectorAll", "[id]"),
            movable: OnceCell::new(),
            moved: Map::new(),
        }
    }

    pub(super) fn apply(&self, root: &Node) {
        self.update_children(&self.old.root, &self.new.root, root);
        self.own.remove_strays(&self.moved);
    }

    fn is_adopting(&self) -> bool {
        self.old.markup.is_none()
    }

    /// `isEqualNode` does not look inside a template.
    fn is_same(&self, old: &Node, new: &Node) -> bool {
        dom::is_equal(old, new)
            && (!self.has_templates || dom::get(old, "outerHTML") == dom::get(new, "outerHTML"))
    }

    fn update(&self, Partner { model: old, live }: &Partner, new: &Node) {
        if !dom::is_element(new) {
            return dom::set(live, "data", &dom::get(new, "data"));
        }
        let patch = || {
            for name in attributes::changed(old, new) {
                // Whether a served `<details>` is open by now is the visitor's doing.
                if !(self.is_adopting() && name == "open") {
                    attributes::update(&name, old, new, live);
                }
            }
            self.update_children(old, new, live);
        };
        match self.is_adopting() {
            // The model has what the visitor typed, and the browser has not been told of any other value.
            true => patch(),
            false => fields::around(old, new, live, &patch),
        }
    }

    /// Whether a node that differs must be made afresh, to be as the parser would have made it.
    fn is_spent(&self, Partner { model: old, live }: &Partner, new: &Node) -> bool {
        let markup_of = |element: &Node| {
            let parts = dom::select(element, ":scope>:is(source,template[shadowrootmode])");
            String::from_iter(parts.iter().map(|part| dom::text(part, "outerHTML")))
        };
        // A mount hook would not hear of a change. But typing is never interrupted for that.
        let is_in_use = self.in_use.is_some_and(|field| dom::contains(live, field));
        let is_fixed = dom::matches(new, "iframe,[data-mount]") && !is_in_use;
        dom::matches(new, "script,template")
            || (is_fixed && !attributes::changed(old, new).is_empty())
            || (!self.is_adopting() && markup_of(old) != markup_of(new))
    }

    fn update_children(&self, old_parent: &Node, new_parent: &Node, parent: &Node) {
        let (mut old, new) = (dom::children(old_parent), dom::children(new_parent));
        let own = self.own.children(parent);
        if old.len() != own.len() {
            // It was changed where the observer could not see, so none of its children is known.
            old.clear();
        }
        let partner = |index: usize| Partner {
            model: old[index].clone(),
            live: own[index].clone(),
        };

        // What is the same at both ends is left out of all that follows.
        let is_same = |(old, new): &(&Node, &Node)| self.is_same(old, new);
        let head = old.iter().zip(&new).take_while(is_same).count();
        let ends = old[head..].iter().rev().zip(new[head..].iter().rev());
        let tail = ends.take_while(is_same).count();
        let (old_end, new_end) = (old.len() - tail, new.len() - tail);

        let mut partners = Vec::from_iter((0..head).map(Some));
        let sides = [
            (&old[head..old_end], &self.old.marked),
            (&new[head..new_end], &self.new.marked),
        ];
        let mut differs = vec![false; new.len()];
        for (at, index) in (head..).zip(pair::pair(sides[0], sides[1])) {
            let index = index.map(|index| head + index);
            differs[at] = index.is_none_or(|index| !self.is_same(&old[index], &new[at]));
            let is_spent = |index| differs[at] && self.is_spent(&partner(index), &new[at]);
            partners.push(index.filter(|index| !is_spent(*index)));
        }
        partners.extend((old_end..old.len()).map(Some));

        let mut siblings = Siblings::new(parent, &own, &old);
        // A custom element has made its own children before the app started.
        if !(self.is_adopting() && dom::text(parent, "localName").contains('-')) {
            siblings.remove_unpaired(&partners, &self.moved);
        }
        let mut placed = Vec::new();
        for (index, is_unmoved) in pair::unmoved(&new, &partners).into_iter().enumerate() {
            let (live, partner) = match partners[index].map(partner) {
                Some(partner) => (partner.live.clone(), Some(partner)),
                None => self.create(&new[index]),
            };
            siblings.place(&live, partners[index].is_some(), is_unmoved);
            if let Some(partner) = partner.filter(|_| differs[index]) {
                self.update(&partner, &new[index]);
            }
            placed.push(live);
        }
        self.own.set_children(parent, &placed);
    }

    /// The live node for a new one that no sibling continues, and what it has yet to be patched from.
    fn create(&self, new: &Node) -> (Node, Option<Partner>) {
        let known = match dom::is_element(new) {
            true => self.movable.get_or_init(|| self.find_movable()).get(new),
            false => JsValue::UNDEFINED,
        };
        let partner = match &*dom::nodes(&known) {
            [model, live] => Some(Partner {
                model: model.clone(),
                live: live.clone(),
            }),
            // It is filled child by child, since one of those is going to be moved into it.
            _ if known.is_null() => {
                let [model, live] = [(); 2].map(|()| dom::call(new, "cloneNode", &[]).into());
                Some(Partner { model, live })
            }
            _ => None,
        };
        match partner.filter(|it| self.is_same(&it.model, new) || !self.is_spent(it, new)) {
            Some(partner) => {
                self.moved.set(&partner.live, &JsValue::NULL);
                (partner.live.clone(), Some(partner))
            }
            None => (self.copy(new), None),
        }
    }

    fn copy(&self, new: &Node) -> Node {
        let copy = dom::deep_clone(new);
        if self.has_templates {
            self.attach_shadows(&copy);
        }
        copy
    }

    /// Does what only the parser of a whole document does.
    fn attach_shadows(&self, within: &JsValue) {
        for template in dom::select(within, SHADOW) {
            let (host, content) = (
                dom::get(&template, "parentNode").into(),
                dom::get(&template, "content"),
            );
            let mode = dom::attribute(&template, "shadowrootmode").into();
            let delegates = dom::matches(&template, "[shadowrootdelegatesfocus]").into();
            let options = dom::object(&[("mode", mode), ("delegatesFocus", delegates)]);
            self.own.set_children(&host, &dom::children(&host));
            self.attach_shadows(&content);
            dom::call(
                &dom::call(&host, "attachShadow", &[&options]),
                "append",
                &[&content],
            );
            dom::detach(&template);
        }
    }

    /// An element is known again by an id that only it has, even under another parent.
    fn find_movable(&self) -> Map {
        let by_id = |elements: Vec<Node>| {
            let found = Map::new();
            for element in elements {
                let id = dom::get(&element, "id");
                let only = Some(element).filter(|_| !found.has(&id));
                found.set(&id, &only.into());
            }
            found
        };
        let (movable, old) = (Map::new(), dom::select(&self.old.root, "[id]"));
        if old.is_empty() {
            return movable;
        }
        let [live, new] = [
            dom::nodes(&self.with_id),
            dom::select(&self.new.root, "[id]"),
        ]
        .map(by_id);
        let unique = by_id(old.clone());
        for model in old {
            let id = dom::get(&model, "id");
            if let [Some(_), Some(live), Some(mut new)] =
                [&unique, &live, &new].map(|it| dom::found(it.get(&id)))
                && kind(&model) == kind(&new)
            {
                movable.set(&new, &Array::of2(&model, &live));
                while let Some(parent) =
                    dom::relative(&new, "parentNode").filter(|it| !movable.has(it))
                {
                    movable.set(&parent, &JsValue::NULL);
                    new = parent;
                }
            }
        }
        movable
    }
}
