//! Reading a form as the browser would submit it.

use wasm_bindgen::prelude::*;
use web_sys::Node;

use super::dom;

// web-sys has no constructor that takes the submitter.
#[wasm_bindgen]
extern "C" {
    pub(super) type FormData;

    #[wasm_bindgen(constructor)]
    pub(super) fn empty() -> FormData;

    #[wasm_bindgen(constructor, catch)]
    fn new(form: &Node, submitter: Option<&Node>) -> Result<FormData, JsValue>;
}

pub(super) struct Submitted {
    pub(super) form: Node,
    /// The button that was pressed.
    pub(super) submitter: Option<Node>,
}

impl Submitted {
    /// An attribute of the form, which the button can override: `formaction` for `action`.
    pub(super) fn attribute(&self, name: &str) -> Option<String> {
        let button = self.submitter.as_ref();
        let own = button.and_then(|button| dom::attribute(button, &format!("form{name}")));
        own.or_else(|| dom::attribute(&self.form, name))
    }

    fn says(&self, attribute: &str, value: &str) -> bool {
        self.attribute(attribute)
            .is_some_and(|it| it.eq_ignore_ascii_case(value))
    }

    pub(super) fn is_post(&self) -> bool {
        self.says("method", "post")
    }

    pub(super) fn is_multipart(&self) -> bool {
        self.says("enctype", "multipart/form-data")
    }

    /// Whether it only closes a dialog, or goes to another window.
    pub(super) fn keeps_document(&self) -> bool {
        self.says("method", "dialog")
            || (self.attribute("target").is_some() && !self.says("target", "_self"))
    }

    /// Whether it opts out, or needs something that only the browser does.
    pub(super) fn is_native(&self) -> bool {
        let special = "[accept-charset]:not([accept-charset=utf-8 i]),[rel~=external i]";
        self.submitter
            .as_ref()
            .is_some_and(|it| dom::matches(it, "[data-native]"))
            || dom::matches(&self.form, special)
            || self.says("method", "dialog")
            || (self.is_post() && self.says("enctype", "text/plain"))
    }

    pub(super) fn data(&self) -> Option<FormData> {
        FormData::new(&self.form, self.submitter.as_ref()).ok()
    }
}

impl FormData {
    /// Each one's name, its text, and its value. The text of a file is the file's name.
    pub(super) fn entries(&self) -> impl Iterator<Item = (String, String, JsValue)> + use<> {
        dom::items(self).into_iter().map(|pair| {
            let value = dom::get(&pair, "1");
            let text = value
                .as_string()
                .unwrap_or_else(|| dom::text(&value, "name"));
            (dom::text(&pair, "0"), text, value)
        })
    }
}

/// As a query, or as the body of a form that is not multipart.
pub(super) fn encode(data: &FormData) -> String {
    let mut query = form_urlencoded::Serializer::new(String::new());
    for (name, text, _) in data.entries() {
        query.append_pair(&with_crlf(&name), &with_crlf(&text));
    }
    query.finish()
}

/// Forms send each kind of line break as CRLF.
fn with_crlf(text: &str) -> String {
    let (mut out, mut previous) = (String::new(), ' ');
    for next in text.chars() {
        match (std::mem::replace(&mut previous, next), next) {
            ('\r', '\n') => {}
            (_, '\r' | '\n') => out.push_str("\r\n"),
            _ => out.push(next),
        }
    }
    out
}
