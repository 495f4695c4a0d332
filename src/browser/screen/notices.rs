//! What a browser tells a visitor of its own accord after a page load: the title, or a failure.

use web_sys::{Document, Node};

use crate::browser::dom;

const UNSEEN: &str = "position:fixed;top:0;left:0;width:1px;height:1px;overflow:hidden;\
    clip-path:inset(50%);white-space:nowrap";
const BANNER: &str = "position:fixed;inset:auto 0 0;z-index:2147483647;padding:1em;\
    background:#7f1d1d;color:#fff;text-align:center";

pub(super) struct Notices {
    document: Document,
    body: Node,
    /// It is there from the start, since screen readers pass over a live region that has just come.
    announcer: Option<Node>,
    failure: Option<Node>,
}

impl Notices {
    pub(super) fn new(document: &Document, body: Node) -> Self {
        let mut notices = Self {
            document: document.clone(),
            body,
            announcer: None,
            failure: None,
        };
        notices.announcer = notices.add("tower-nav-announcer", ["aria-live", "assertive"], UNSEEN);
        notices
    }

    pub(super) fn announce(&self, title: &str) {
        if let Some(announcer) = &self.announcer {
            dom::set(announcer, "textContent", &title.into());
        }
    }

    pub(super) fn show_failure(&mut self, message: &str) {
        self.clear_failure();
        self.failure = self.add("tower-nav-failure", ["role", "alert"], BANNER);
        if let Some(failure) = &self.failure {
            dom::set(failure, "textContent", &message.into());
        }
    }

    pub(super) fn clear_failure(&mut self) {
        if let Some(failure) = self.failure.take() {
            dom::detach(&failure);
        }
    }

    fn add(&self, id: &str, [name, value]: [&str; 2], style: &str) -> Option<Node> {
        let element = dom::found(dom::ask(&self.document, "createElement", "div"))?;
        dom::set_attribute(&element, "id", id);
        dom::set_attribute(&element, name, value);
        // A Content-Security-Policy that forbids the attribute allows the property.
        dom::set(&dom::get(&element, "style"), "cssText", &style.into());
        dom::call(&self.body, "append", &[&element]);
        Some(element)
    }
}

impl Drop for Notices {
    fn drop(&mut self) {
        self.clear_failure();
        if let Some(announcer) = &self.announcer {
            dom::detach(announcer);
        }
    }
}
