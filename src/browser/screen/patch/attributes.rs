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
    let classes = |element| dom::get(element, "classList");
    let is_from_script = |class: &_| !dom::call(&classes(old), "contains", &[class]).is_truthy();
    let mut added_classes = if name == "class" {
        dom::items(&classes(live))
    } else {
        Vec::new()
    };
    added_classes.retain(is_from_script);

    match attribute.is_object() {
        // A copy keeps its namespace, and can have a name that `setAttribute` refuses.
        true => dom::call(
            live,
            "setAttributeNode",
            &[&dom::call(&attribute, "cloneNode", &[])],
        ),
        false => dom::ask(live, "removeAttribute", name),
    };
    for class in &added_classes {
        dom::call(&classes(live), "add", &[class]);
    }
}
