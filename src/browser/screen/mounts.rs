//! The hooks of elements with `data-mount`.

use wasm_bindgen::JsCast;
use web_sys::{Element, Node};

use crate::browser::dom;

type Hook = Box<dyn FnMut(Element) -> Unmount>;
type Unmount = Box<dyn FnOnce()>;

#[derive(Default)]
pub(crate) struct Mounts {
    hooks: Vec<(&'static str, Hook)>,
    /// In the order mounted.
    mounted: Vec<(Node, Unmount)>,
}

impl Mounts {
    pub(crate) fn add(&mut self, name: &'static str, hook: Hook) {
        self.hooks.push((name, hook));
    }

    /// Unmounts the elements that have left the document, and then mounts the new ones in `root`.
    pub(super) fn update(&mut self, root: &Node) {
        if self.hooks.is_empty() {
            return;
        }
        let mounted = &mut self.mounted;
        for index in (0..mounted.len()).rev() {
            if dom::get(&mounted[index].0, "isConnected").is_falsy() {
                mounted.remove(index).1();
            }
        }
        let kept = mounted.len();
        for element in dom::select(root, "[data-mount]") {
            if mounted[..kept].iter().any(|(own, _)| *own == element) {
                continue;
            }
            let name = dom::attribute(&element, "data-mount").unwrap_or_default();
            for (_, hook) in self.hooks.iter_mut().filter(|(own, _)| *own == name) {
                mounted.push((element.clone(), hook(element.clone().unchecked_into())));
            }
        }
    }
}

impl Drop for Mounts {
    fn drop(&mut self) {
        while let Some((_, unmount)) = self.mounted.pop() {
            unmount();
        }
    }
}
