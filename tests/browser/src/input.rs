//! Doing what a visitor does, with real input events.

use serde_json::{Value, json};

use crate::Tab;
use crate::driver::Key;
use crate::tab::select;

impl Tab {
    /// Moves the mouse to an element, once there is one, scrolling to it if need be.
    #[track_caller]
    pub fn hover(&self, selector: &str) {
        self.driver.mouse(self.locate(selector), false).unwrap();
    }

    /// Clicks an element, once there is one.
    #[track_caller]
    pub fn click(&self, selector: &str) {
        self.driver.mouse(self.locate(selector), true).unwrap();
    }

    #[track_caller]
    fn locate(&self, selector: &str) -> [i64; 2] {
        let element = select(selector);
        self.wait_for(&format!("{element}.getClientRects().length"));
        let point = self.eval(&format!(
            "{{
                {element}.scrollIntoView({{ block: 'nearest', behavior: 'instant' }});
                const box = {element}.getClientRects()[0];
                [box.x + box.width / 2, box.y + box.height / 2].map(Math.floor)
            }}"
        ));
        serde_json::from_value(point).unwrap()
    }

    /// Clicks a field, and types at the end of it.
    #[track_caller]
    pub fn type_into(&self, selector: &str, text: &str) {
        self.click(selector);
        // In an empty field, Firefox can take this key to scroll the page.
        if self.eval(&format!("{}.value", select(selector))) != "" {
            self.driver.press(Key::End).unwrap();
        }
        self.type_on(text);
    }

    /// Types wherever the focus is.
    pub fn type_on(&self, text: &str) {
        self.driver.insert(text).unwrap();
    }

    /// Presses Enter.
    pub fn press_enter(&self) {
        self.driver.press(Key::Enter).unwrap();
    }

    /// Uses the browser's own Back and Forward, to move by `delta` entries. It does not wait.
    #[track_caller]
    pub fn go(&self, delta: isize) {
        // It is refused for a moment while one document replaces another.
        self.wait("the history to move", || self.driver.go(delta).is_ok());
    }

    /// The URL of each history entry, and the index of the current one. The first is `about:blank`.
    /// Only Chromium can tell.
    pub fn history(&self) -> (Vec<String>, usize) {
        let mut history = Value::Null;
        self.wait("the history", || {
            let reply = self.driver.call("Page.getNavigationHistory", json!({}));
            reply.map(|reply| history = reply).is_ok()
        });
        let entries = history["entries"].as_array().unwrap().iter();
        let urls = entries.map(|entry| entry["url"].as_str().unwrap().to_owned());
        (
            urls.collect(),
            history["currentIndex"].as_u64().unwrap() as usize,
        )
    }
}
