//! Short ways to reach into the DOM. None of them throws.
//!
//! Markup can hide any property of a form or of the document: `<img name="title">` takes the place of
//! `document.title`. So a node is always reached through its prototype, and never by web-sys's methods.

use js_sys::{Array, Function, Object, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Element, Node};

// Those that run for each of many nodes have imports of their own, which need no look-up by name.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = Reflect, js_name = get)]
    fn get_for(prototype: &Object, name: &str, receiver: &JsValue) -> JsValue;
    #[wasm_bindgen(js_namespace = Reflect, js_name = set)]
    fn set_for(prototype: &Object, name: &str, value: &JsValue, receiver: &JsValue);

    #[wasm_bindgen(js_namespace = ["Node", "prototype", "isEqualNode"], js_name = call)]
    pub(super) fn is_equal(node: &Node, other: &Node) -> bool;
    #[wasm_bindgen(js_namespace = ["Node", "prototype", "contains"], js_name = call)]
    pub(super) fn contains(outer: &Node, inner: &Node) -> bool;
    #[wasm_bindgen(js_namespace = ["Node", "prototype", "insertBefore"], js_name = call, catch)]
    pub(super) fn insert(parent: &Node, node: &Node, before: &JsValue) -> Result<(), JsValue>;
    /// The node must be an element.
    #[wasm_bindgen(js_namespace = ["Element", "prototype", "getAttribute"], js_name = call)]
    pub(super) fn attribute(element: &Node, name: &str) -> Option<String>;
}

fn without_named_properties(object: &JsValue) -> Object {
    match object.is_instance_of::<Node>() {
        true => Object::get_prototype_of(object),
        false => object.clone().unchecked_into(),
    }
}

/// A property, or `undefined` if it or the object is missing.
pub(super) fn get(object: &JsValue, name: &str) -> JsValue {
    match object.is_object() || object.is_function() {
        true => get_for(&without_named_properties(object), name, object),
        false => JsValue::UNDEFINED,
    }
}

/// A property that is a string, or else an empty one.
pub(super) fn text(object: &JsValue, name: &str) -> String {
    get(object, name).as_string().unwrap_or_default()
}

/// A property that is a node, such as `parentNode` or `activeElement`.
pub(super) fn relative(object: &JsValue, name: &str) -> Option<Node> {
    found(get(object, name))
}

/// What a method such as `closest` has found.
pub(super) fn found(node: JsValue) -> Option<Node> {
    node.is_object().then(|| node.unchecked_into())
}

pub(super) fn set(object: &JsValue, name: &str, value: &JsValue) {
    if object.is_object() {
        set_for(&without_named_properties(object), name, value, object);
    }
}

/// Calls a method, and gives `undefined` if that throws or this browser lacks it.
pub(super) fn call(object: &JsValue, name: &str, args: &[&JsValue]) -> JsValue {
    // An exception is slow, and wasm-bindgen loses a slot of its table on each.
    let Ok(method) = get(object, name).dyn_into::<Function>() else {
        return JsValue::UNDEFINED;
    };
    let list = Array::new();
    for arg in args {
        list.push(arg);
    }
    Reflect::apply(&method, object, &list).unwrap_or_default()
}

/// Like [`call`], for a method that takes one string.
pub(super) fn ask(object: &JsValue, name: &str, text: &str) -> JsValue {
    call(object, name, &[&text.into()])
}

/// What a promise gives, unless it is rejected.
pub(super) async fn settled(promise: JsValue) -> Option<JsValue> {
    JsFuture::from(promise.dyn_into::<Promise>().ok()?)
        .await
        .ok()
}

pub(super) fn window() -> JsValue {
    js_sys::global().into()
}

pub(super) fn object(properties: &[(&str, JsValue)]) -> JsValue {
    let object = Object::new().into();
    for (name, value) in properties {
        set(&object, name, value);
    }
    object
}

/// The items of an array or a list of nodes, at this moment. Anything else has none.
pub(super) fn items(list: &JsValue) -> Vec<JsValue> {
    match list.is_object() {
        true => Array::from(list).to_vec(),
        false => Vec::new(),
    }
}

/// Like [`items`], for nodes.
pub(super) fn nodes(list: &JsValue) -> Vec<Node> {
    items(list)
        .into_iter()
        .map(JsCast::unchecked_into)
        .collect()
}

/// The descendants that match.
pub(super) fn select(within: &JsValue, selector: &str) -> Vec<Node> {
    nodes(&ask(within, "querySelectorAll", selector))
}

pub(super) fn children(parent: &Node) -> Vec<Node> {
    nodes(&get(parent, "childNodes"))
}

/// The comments inside a node, each with its text. The browser skips all else, which is quick.
pub(super) fn comments(within: &Node) -> Vec<(Node, String)> {
    const SHOW_COMMENT: u8 = 128;
    let (document, filter) = (get(within, "ownerDocument"), SHOW_COMMENT.into());
    let walker = call(&document, "createTreeWalker", &[within, &filter]);
    let mut comments = Vec::new();
    while let Some(comment) = found(call(&walker, "nextNode", &[])) {
        let text = text(&comment, "data");
        comments.push((comment, text));
    }
    comments
}

pub(super) fn is_element(node: &Node) -> bool {
    node.is_instance_of::<Element>()
}

pub(super) fn set_attribute(element: &Node, name: &str, value: &str) {
    call(element, "setAttribute", &[&name.into(), &value.into()]);
}

/// `None` removes it.
pub(super) fn put_attribute(element: &Node, name: &str, value: Option<&str>) {
    match value {
        Some(value) => set_attribute(element, name, value),
        None => drop(ask(element, "removeAttribute", name)),
    }
}

pub(super) fn matches(node: &JsValue, selector: &str) -> bool {
    ask(node, "matches", selector).is_truthy()
}

pub(super) fn deep_clone(node: &Node) -> Node {
    call(node, "cloneNode", &[&true.into()]).unchecked_into()
}

pub(super) fn detach(node: &Node) {
    call(node, "remove", &[]);
}
