//! Knowing the nodes that came from markup, whatever other scripts have done around them.
//!
//! A node's children are as a rule those of its model, one for one. An observer reports each parent for
//! which that has stopped being true, and undoing its records gives the children that are ours.

use js_sys::{Array, Map, WeakMap};
use wasm_bindgen::prelude::*;
use web_sys::Node;

use crate::browser::dom;

#[wasm_bindgen]
extern "C" {
    type MutationObserver;

    #[wasm_bindgen(constructor)]
    fn new(callback: &Closure<dyn Fn(JsValue)>) -> MutationObserver;
}

pub(super) struct OwnNodes {
    /// For each parent whose children have been changed, an array of ours.
    lists: WeakMap,
    /// For each node that a script has moved elsewhere, such as a dialog into `<body>`, its parent before.
    strays: Map,
    observer: MutationObserver,
    _callback: Closure<dyn Fn(JsValue)>,
}

impl OwnNodes {
    pub(super) fn watch(root: &Node) -> Self {
        let (lists, strays) = (WeakMap::new(), Map::new());
        let shared = (lists.clone(), strays.clone());
        let callback = Closure::new(move |records| note(&shared.0, &shared.1, &records));
        let observer = MutationObserver::new(&callback);
        let options = dom::object(&[("childList", true.into()), ("subtree", true.into())]);
        dom::call(&observer, "observe", &[root, &options]);
        Self {
            lists,
            strays,
            observer,
            _callback: callback,
        }
    }

    /// One for each child of the parent's model. A script may have moved any of them, or removed it.
    pub(super) fn children(&self, parent: &Node) -> Vec<Node> {
        self.catch_up();
        match self.lists.get(parent) {
            list if list.is_object() => dom::nodes(&list),
            _ => dom::children(parent),
        }
    }

    /// Removes what scripts have moved out of nodes that have left. `moved` has what we have moved.
    pub(super) fn remove_strays(&self, moved: &Map) {
        self.catch_up();
        for node in dom::nodes(&self.strays.keys()) {
            let has_left = dom::get(&self.strays.get(&node), "isConnected").is_falsy();
            if has_left && !moved.has(&node) {
                dom::detach(&node);
            }
            if moved.has(&node) || dom::get(&node, "isConnected").is_falsy() {
                self.strays.delete(&node);
            }
        }
    }

    fn catch_up(&self) {
        let records = dom::call(&self.observer, "takeRecords", &[]);
        note(&self.lists, &self.strays, &records);
    }

    pub(super) fn set_children(&self, parent: &Node, children: &[Node]) {
        self.lists.set(parent, &Array::from_iter(children));
    }
}

impl Drop for OwnNodes {
    fn drop(&mut self) {
        dom::call(&self.observer, "disconnect", &[]);
    }
}

/// Works out the children of each parent before the first of these changes, unless they are known.
fn note(lists: &WeakMap, strays: &Map, records: &JsValue) {
    let (records, undone) = (dom::items(records), WeakMap::new());
    let parent_in = |record| dom::get(record, "target").unchecked_into::<Node>();
    for record in records.iter().rev() {
        let parent = parent_in(record);
        if lists.get(&parent).is_undefined() {
            let children = Array::from(&dom::get(&parent, "childNodes"));
            lists.set(&parent, &children);
            undone.set(&parent, &children);
        }
        let removed = dom::nodes(&dom::get(record, "removedNodes"));
        for node in removed.iter().filter(|it| !dom::contains(&parent, it)) {
            if dom::get(node, "isConnected").is_truthy() {
                strays.set(node, &parent);
            }
        }
        let list = undone.get(&parent);
        if let Some(before) = dom::call(
            &list,
            "lastIndexOf",
            &[&dom::get(record, "previousSibling")],
        )
        .as_f64()
        {
            let start = JsValue::from(before + 1.0);
            let added = dom::get(&dom::get(record, "addedNodes"), "length");
            dom::call(
                &list,
                "splice",
                &Vec::from_iter(
                    [&start, &added]
                        .into_iter()
                        .chain(removed.iter().map(AsRef::as_ref)),
                ),
            );
        }
    }
}
