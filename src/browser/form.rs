//! Reading a form as the browser would submit it.

use wasm_bindgen::prelude::*;
use web_sys::Node;

use super::dom;

// web-sys has no constructor that takes the submitter.
#[wasm_bindgen]
extern "C" {
    type FormData;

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

    pub(super) fn is_get(&self) -> bool {
        let method = self.attribute("method").unwrap_or_default();
        !method.eq_ignore_ascii_case("post") && !method.eq_ignore_ascii_case("dialog")
    }

    pub(super) fn query(&self) -> Option<String> {
        let data = FormData::new(&self.form, self.submitter.as_ref()).ok()?;
        let mut query = form_urlencoded::Serializer::new(String::new());
        for pair in dom::items(&data) {
            let value = dom::get(&pair, "1");
            // A file is sent as its name.
            let value = value
                .as_string()
                .unwrap_or_else(|| dom::text(&value, "name"));
            query.append_pair(&with_crlf(&dom::text(&pair, "0")), &with_crlf(&value));
        }
        Some(query.finish())
    }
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
