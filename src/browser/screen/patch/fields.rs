//! What becomes of a field's state. If the visitor has changed it, theirs stays. Otherwise it follows
//! the markup, which the browser stops doing once a field has been used.

use js_sys::Map;
use wasm_bindgen::JsValue;
use web_sys::Node;

use super::likeness::kind;
use crate::browser::dom;

/// The property that holds a field's state, and the one for what its markup says.
fn properties(field: &Node) -> [&'static str; 2] {
    match &*dom::text(field, "type") {
        "checkbox" | "radio" => ["checked", "defaultChecked"],
        "" => ["selected", "defaultSelected"],
        _ => ["value", "defaultValue"],
    }
}

fn state(field: &Node) -> JsValue {
    dom::get(field, properties(field)[0])
}

fn default_state(field: &Node) -> JsValue {
    dom::get(field, properties(field)[1])
}

fn set_state(field: &Node, wanted: &JsValue) {
    if state(field) != *wanted {
        dom::set(field, properties(field)[0], wanted);
    }
}

/// What holds the state of an element, if it is a field: itself, or a `<select>`'s options.
fn parts(element: &Node) -> Vec<Node> {
    match dom::matches(element, "textarea,input:not([type=file])") {
        true => vec![element.clone()],
        false if dom::matches(element, "select") => dom::select(element, "option"),
        false => Vec::new(),
    }
}

/// Runs `patch` on an element, and then gives it the right state if it is a field.
///
/// The models are real fields too, so they read a value such as `11:00:00` as the live one does.
pub(super) fn around(old: &Node, new: &Node, live: &Node, patch: &dyn Fn()) {
    // An option is known by its value, since it is made afresh if it goes into a group.
    let key = |part: &Node| JsValue::from(kind(part));
    let (chosen, mut is_edited) = (Map::new(), false);
    for (part, model) in parts(live).iter().zip(parts(old)) {
        is_edited |= state(part) != state(&model);
        if part == live || state(part).is_truthy() {
            chosen.set(&key(part), &state(part));
        }
    }
    patch();
    let after = parts(live);
    // If their choice is gone, the markup's is better than the first.
    is_edited &= chosen.size() == 0 || after.iter().any(|part| chosen.has(&key(part)));
    for (part, model) in after.iter().zip(parts(new)) {
        match is_edited {
            true => set_state(part, &chosen.get(&key(part))),
            false => set_state(part, &state(&model)),
        }
    }
}

/// A group of radio buttons is one field, but each is patched on its own.
pub(super) fn chosen_radios(root: &Node) -> Vec<Node> {
    dom::select(root, "[type=radio]:checked:not([checked])")
}

/// A group whose chosen button is gone follows the markup.
pub(super) fn choose_again(root: &Node, radios: &[Node]) {
    let choose = |radio: &Node| set_state(radio, &true.into());
    radios.iter().for_each(choose);
    if !radios.is_empty() {
        let defaults = dom::select(root, "[type=radio][checked]:indeterminate");
        defaults.iter().for_each(choose);
    }
}

/// What the visitor has entered on a page, for when they come back to it.
pub(in crate::browser) struct Draft(Map);

impl Draft {
    /// Leaves out the form or the field whose text has been `sent`.
    pub(in crate::browser) fn take(root: &Node, sent: Option<&Node>) -> Option<Self> {
        let is_sent = |field: &Node| {
            sent.is_some_and(|it| it == field || form_of(field).as_ref() == Some(it))
        };
        let is_edited = |field: &Node| state(field) != default_state(field) && !is_sent(field);
        let (fields, states) = (remembered(root), Map::new());
        fields.iter().any(is_edited).then(|| {
            for_each_keyed(&fields, &|key, field| {
                if is_edited(field) {
                    states.set(key, &state(field));
                }
            });
            Self(states)
        })
    }

    pub(in crate::browser) fn restore(&self, root: &Node) {
        for_each_keyed(&remembered(root), &|key, field| {
            if self.0.has(key) {
                set_state(field, &self.0.get(key));
            }
        });
    }
}

/// Makes the fields of GET forms follow the markup again, as those of a document that is loaded do.
pub(in crate::browser) fn reset_searches(root: &Node) {
    let is_search = |form: Node| dom::matches(&form, ":not([method=post i],[method=dialog i])");
    for field in dom::select(root, "input,textarea,option") {
        if form_of(&field).is_some_and(is_search) && !dom::matches(&field, "[type=file]") {
            set_state(&field, &default_state(&field));
        }
    }
}

fn form_of(field: &Node) -> Option<Node> {
    dom::relative(field, "form")
}

/// Those that a browser restores, but for a search whose first letter led away from the page.
fn remembered(root: &Node) -> Vec<Node> {
    let selector = ":is(input,textarea,option):not([type=password],[type=file],[autocomplete=off],\
        [autocomplete=off] *,[data-autosubmit] *)";
    dom::select(root, selector)
}

/// A field's key is its kind and its form's, and how many such fields come before it.
fn for_each_keyed(fields: &[Node], visit: &dyn Fn(&JsValue, &Node)) {
    let counts = Map::new();
    for field in fields {
        let owners = [
            dom::ask(field, "closest", "select"),
            dom::get(field, "form"),
        ];
        let owners = owners.into_iter().filter_map(dom::found);
        let kind = String::from_iter(owners.chain([field.clone()]).map(|it| kind(&it)));
        let count = counts
            .get(&kind.as_str().into())
            .as_f64()
            .unwrap_or_default();
        counts.set(&kind.as_str().into(), &(count + 1.0).into());
        visit(&format!("{}:{kind}", count as usize).into(), field);
    }
}
