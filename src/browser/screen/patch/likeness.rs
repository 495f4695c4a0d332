//! What a node can have in common with one of the previous markup.

use js_sys::Map;
use wasm_bindgen::JsValue;
use web_sys::Node;

use crate::browser::dom;

/// Names a form's record. Another hidden field may be a token, which is new on every page.
const RECORD_ID: &str = "[type=hidden]:is([name=id],[name$=_id],[name$=-id],[name$=Id])";
const VISIBLE_FIELD: &str = "input:not([type=hidden]),textarea,select";

/// Nodes of different kinds are never partners. So nothing typed or ticked goes to another field.
pub(super) fn kind(node: &Node) -> String {
    let mut kind = dom::text(node, "nodeName");
    if dom::is_element(node) {
        let is_post = kind == "FORM" && dom::text(node, "method") == "post";
        let is_choice = kind == "OPTION"
            || (kind == "INPUT" && matches!(&*dom::text(node, "type"), "checkbox" | "radio"));
        let names: &[_] = match &*kind {
            "INPUT" | "TEXTAREA" | "SELECT" => &["id", "data-mount", "name", "type", "form"],
            "FORM" => &["id", "data-mount", "action"],
            _ => &["id", "data-mount"],
        };
        for name in names {
            let value = dom::attribute(node, name).unwrap_or_default();
            // The same form can carry the page's URL in the query of its action.
            let end = value.find('?').filter(|_| *name == "action");
            kind.extend(["\0", &value[..end.unwrap_or(value.len())]]);
        }
        if is_choice {
            kind += &dom::text(node, "value");
        } else if is_post && let Some(id) = dom::found(dom::ask(node, "querySelector", RECORD_ID)) {
            kind += &dom::text(&id, "value");
        }
    }
    kind
}

/// The keys by which siblings are paired, from the most alike to the least. A node can lack one.
pub(super) const KEYS: [fn(&Node, &Map) -> JsValue; 5] = [
    |node, _| match dom::get(node, "id").is_truthy() {
        true => kind(node).into(),
        false => JsValue::UNDEFINED,
    },
    |node, _| match dom::is_element(node) {
        true => dom::get(node, "outerHTML"),
        false => (kind(node) + &dom::text(node, "data")).into(),
    },
    landmarks,
    // A field keeps its wrapper when a message appears in or beside that.
    |node, _| match dom::found(dom::ask(node, "querySelector", VISIBLE_FIELD)) {
        Some(field) => (kind(&field) + &kind(node)).into(),
        None => JsValue::UNDEFINED,
    },
    |node, _| kind(node).into(),
];

/// What tells one wrapper from another: a region inside it, or else its first ids, forms and fields.
fn landmarks(node: &Node, marked: &Map) -> JsValue {
    let mut key = marked.get(node).as_string().unwrap_or_default();
    if key.is_empty() && dom::is_element(node) {
        let inner = dom::select(node, "[id],form,input,textarea,select");
        for landmark in [node].into_iter().chain(inner.iter().take(4)) {
            // Rows that look alike often name their record so.
            let is_hidden = dom::matches(landmark, "[type=hidden]");
            key.extend(dom::attribute(
                landmark,
                if is_hidden { "value" } else { "action" },
            ));
            if landmark != node {
                key += &kind(landmark);
            }
        }
    }
    match key.is_empty() {
        true => JsValue::UNDEFINED,
        false => (key + &kind(node)).into(),
    }
}
