//! Short ways to reach into the DOM. None of them throws.

use js_sys::{Array, Function, Object, Reflect};
use wasm_bindgen::prelude::*;
use web_sys::{Element, Node};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = Reflect, js_name = get)]
    fn get_for(prototype: &Object, name: &str, receiver: &JsValue) -> JsValue;
}

/// A property that the object's class has. On a form, a field with that name would hide it.
pub(super) fn inherited(object: &JsValue, name: &str) -> JsValue {
    match object.is_object() {
        true => get_for(&Object::get_prototype_of(object), name, object),
        false => JsValue::UNDEFINED,
    }
}

/// A node's `firstChild`, `nextSibling` or `parentNode`.
pub(super) fn relative(node: &Node, name: &str) -> Option<Node> {
    let found = inherited(node, name);
    found.is_object().then(|| found.unchecked_into())
}

/// A property, or `undefined` if it or the object is missing.
pub(super) fn get(object: &JsValue, name: &str) -> JsValue {
    match object.is_object() {
        true => Reflect::get(object, &name.into()).unwrap_or_default(),
        false => JsValue::UNDEFINED,
    }
}

/// A property that is a string, or else an empty one.
pub(super) fn text(object: &JsValue, name: &str) -> String {
    get(object, name).as_string().unwrap_or_default()
}

pub(super) fn set(object: &JsValue, name: &str, value: &JsValue) {
    let _ = Reflect::set(object, &name.into(), value);
}

/// Calls a method that some browsers lack, and gives `undefined` in those.
pub(super) fn call(object: &JsValue, name: &str, args: &[&JsValue]) -> JsValue {
    let list = Array::new();
    for arg in args {
        list.push(arg);
    }
    let method = get(object, name).dyn_into::<Function>();
    let method = method.unwrap_or_else(|_| inherited(object, name).unchecked_into());
    Reflect::apply(&method, object, &list).unwrap_or_default()
}

pub(super) fn object(properties: &[(&str, JsValue)]) -> JsValue {
    let object = Object::new().into();
    for (name, value) in properties {
        set(&object, name, value);
    }
    object
}

/// The items of an array, or none if it is not one.
pub(super) fn items(array: &JsValue) -> impl Iterator<Item = JsValue> + use<> {
    let array: Array = array.clone().dyn_into().unwrap_or_default();
    (0..array.length()).map(move |index| array.get(index))
}

/// The descendants that match, at this moment.
pub(super) fn select(within: &Element, selector: &str) -> impl Iterator<Item = Element> + use<> {
    let found = within.query_selector_all(selector).ok();
    (0..).map_while(move |index| Some(found.as_ref()?.item(index)?.unchecked_into()))
}

pub(super) fn children(parent: &Node) -> impl Iterator<Item = Node> + use<> {
    std::iter::successors(relative(parent, "firstChild"), |node| {
        relative(node, "nextSibling")
    })
}

pub(super) fn as_element(node: &Node) -> Option<&Element> {
    node.dyn_ref()
}

pub(super) fn set_attribute(element: &Element, name: &str, value: &str) {
    // It fails only for a name that is not valid, and ours are fixed.
    let _ = element.set_attribute(name, value);
}

pub(super) fn matches(element: &Element, selector: &str) -> bool {
    call(element, "matches", &[&selector.into()]).is_truthy()
}

pub(super) fn contains(outer: &Node, inner: &Node) -> bool {
    call(outer, "contains", &[inner]).is_truthy()
}

pub(super) fn detach(node: &Node) {
    call(node, "remove", &[]);
}
