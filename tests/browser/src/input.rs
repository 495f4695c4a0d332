//! Doing what a visitor does, with real input events.

use serde_json::{Value, json};

use crate::Tab;
use crate::tab::select;

impl Tab {
    /// Moves the mouse to an element, once there is one, scrolling to it if need be.
    #[track_caller]
    pub fn hover(&self, selector: &str) {
        self.move_mouse(selector);
    }

    /// Clicks an element, once there is one.
    #[track_caller]
    pub fn click(&self, selector: &str) {
        let [x, y] = self.move_mouse(selector);
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    #[track_caller]
    fn move_mouse(&self, selector: &str) -> [Value; 2] {
        let element = select(selector);
        self.wait_for(&format!("{element}.getClientRects().length"));
        let point = self.eval(&format!(
            "{{
                {element}.scrollIntoView({{ block: 'nearest', behavior: 'instant' }});
                const box = {element}.getClientRects()[0];
                [box.x + box.width / 2, box.y + box.height / 2]
            }}"
        ));
        let [x, y] = [point[0].clone(), point[1].clone()];
        self.call(
            "Input.dispatchMouseEvent",
            json!({ "type": "mouseMoved", "x": x, "y": y }),
        );
        [x, y]
    }

    /// Clicks a field, and types at the end of it.
    #[track_caller]
    pub fn type_into(&self, selector: &str, text: &str) {
        self.click(selector);
        self.press("End", 35, "");
        self.call("Input.insertText", json!({ "text": text }));
    }

    /// Presses Enter.
    pub fn press_enter(&self) {
        self.press("Enter", 13, "\r");
    }

    fn press(&self, key: &str, code: u8, text: &str) {
        for kind in ["keyDown", "keyUp"] {
            let event =
                json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text });
            self.call("Input.dispatchKeyEvent", event);
        }
    }

    /// Uses the browser's own Back and Forward, to move by `delta` entries. It does not wait.
    #[track_caller]
    pub fn go(&self, delta: isize) {
        let history = self.raw_history();
        let index = history["currentIndex"].as_u64().unwrap() as usize;
        let entry = &history["entries"][index.checked_add_signed(delta).unwrap()];
        self.call(
            "Page.navigateToHistoryEntry",
            json!({ "entryId": entry["id"] }),
        );
    }

    /// The URL of each history entry, and the index of the current one. The first is `about:blank`.
    pub fn history(&self) -> (Vec<String>, usize) {
        let history = self.raw_history();
        let entries = history["entries"].as_array().unwrap().iter();
        let urls = entries.map(|entry| entry["url"].as_str().unwrap().to_owned());
        (
            urls.collect(),
            history["currentIndex"].as_u64().unwrap() as usize,
        )
    }

    fn raw_history(&self) -> Value {
        let mut history = Err(String::new());
        // It is refused for a moment while one document replaces another.
        self.wait("the history", || {
            history = self.try_call("Page.getNavigationHistory", json!({}));
            history.is_ok()
        });
        history.unwrap()
    }
}
