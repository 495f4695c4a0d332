//! Applying the differences between two elements' attributes.

use web_sys::Node;

use crate::browser::dom;

/// The names of those that were added, changed or removed.
pub(super) fn changed(old: &Node, new: &Node) -> Vec<String> {
    let mut changed = Vec::new();
    for element in [old, new] {
        for name in dom::items(&dom::call(element, "getAttributeNames", &[])) {
            let name = name.as_string().unwrap_or_default();
            if dom::attribute(old, &name) != dom::attribute(new, &name) && !changed.contains(&name)
            {
                changed.push(name);
            }
        }
    }
    changed
}

pub(super) fn update(name: &str, old: &Node, new: &Node, live: &Node) {
    let attribute = dom::ask(new, "getAttributeNode", name);
    // The classes that a script has added or removed stay so.
    let classes = |element| dom::get(element, "classList");
    let has = |element, class: &_| dom::call(&classes(element), "contains", &[class]);
    let mut by_script = Vec::new();
    if name == "class" {
        for class in [old, live]
            .into_iter()
            .flat_map(|it| dom::items(&classes(it)))
        {
            let is_there = has(live, &class);
            by_script.extend((is_there != has(old, &class)).then_some((class, is_there)));
        }
    }

    match attribute.is_object() {
        // A copy keeps its namespace, and can have a name that `setAttribute` refuses.
        true => dom::call(
            live,
            "setAttributeNode",
            &[&dom::call(&attribute, "cloneNode", &[])],
        ),
        false => dom::ask(live, "removeAttribute", name),
    };
    for (class, is_there) in &by_script {
        dom::call(&classes(live), "toggle", &[class, is_there]);
    }
}
