//! Opening pages and looking at them.

use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::chromium::{CHROMIUM, PATIENCE};
use crate::record::Record;

/// A window of 1000 by 700 pixels, in a profile of its own. Its methods panic on failure.
///
/// Dropping it fails the test if the page has thrown, panicked or logged an error that
/// [`expect_error`](Self::expect_error) has not taken.
#[derive(Debug)]
pub struct Tab {
    context: Value,
    session: String,
}

impl Tab {
    /// Opens a blank tab.
    pub fn new() -> Self {
        let browser = |method, params| CHROMIUM.call(None, method, params).unwrap();
        let context = browser("Target.createBrowserContext", json!({}));
        let target = browser(
            "Target.createTarget",
            json!({ "url": "about:blank", "browserContextId": context["browserContextId"] }),
        );
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        let session = browser("Target.attachToTarget", attach)["sessionId"].clone();
        let session = session.as_str().unwrap().to_owned();
        CHROMIUM
            .records
            .lock()
            .unwrap()
            .insert(session.clone(), Record::default());

        let tab = Self { context, session };
        for domain in ["Page", "Runtime", "Log", "Network"] {
            tab.call(&format!("{domain}.enable"), json!({}));
        }
        tab.call(
            "Emulation.setFocusEmulationEnabled",
            json!({ "enabled": true }),
        );
        let size = json!({ "width": 1000, "height": 700, "deviceScaleFactor": 1, "mobile": false });
        tab.call("Emulation.setDeviceMetricsOverride", size);
        tab
    }

    /// Sends any command of the DevTools protocol.
    #[track_caller]
    pub fn call(&self, method: &str, params: Value) -> Value {
        self.try_call(method, params).unwrap()
    }

    pub(crate) fn try_call(&self, method: &str, params: Value) -> Result<Value, String> {
        CHROMIUM.call(Some(&self.session), method, params)
    }

    /// Turns the pages' JavaScript off. [`eval`](Self::eval) still works.
    pub fn disable_scripts(&self) {
        self.call(
            "Emulation.setScriptExecutionDisabled",
            json!({ "value": true }),
        );
    }

    /// Runs a script in each document from now on, before the document's own.
    pub fn on_each_document(&self, script: &str) {
        self.call(
            "Page.addScriptToEvaluateOnNewDocument",
            json!({ "source": script }),
        );
    }

    /// Loads a document, and waits until it has been parsed.
    #[track_caller]
    pub fn visit(&self, url: &str) {
        self.loading(|| drop(self.call("Page.navigate", json!({ "url": url }))));
    }

    /// Presses Reload, and waits until the document has been parsed.
    #[track_caller]
    pub fn reload(&self) {
        self.loading(|| drop(self.call("Page.reload", json!({}))));
    }

    /// Does something that leads to another document, and waits until that has been parsed.
    #[track_caller]
    pub fn loading(&self, action: impl FnOnce()) {
        let before = self.record(|it| it.documents);
        action();
        self.wait("a new document", || self.record(|it| it.documents) > before);
        self.wait_for("document.readyState != 'loading'");
    }

    /// Waits until the app has taken over.
    #[track_caller]
    pub fn wait_until_ready(&self) {
        self.wait_for("document.documentElement.hasAttribute('data-ready')");
    }

    /// Runs a script, awaits its last value, and gives that as JSON.
    #[track_caller]
    pub fn eval(&self, script: &str) -> Value {
        match self.try_eval(script) {
            Ok(value) => value,
            Err(error) => panic!("`{script}` failed: {error}"),
        }
    }

    fn try_eval(&self, script: &str) -> Result<Value, String> {
        let params = json!({ "expression": script, "awaitPromise": true, "returnByValue": true });
        let reply = self.try_call("Runtime.evaluate", params)?;
        match reply.get("exceptionDetails") {
            Some(details) => Err(details["exception"]["description"].to_string()),
            None => Ok(reply["result"]["value"].clone()),
        }
    }

    /// The text of the first element that matches.
    #[track_caller]
    pub fn text(&self, selector: &str) -> String {
        let text = self.eval(&format!("{}.textContent", select(selector)));
        text.as_str().unwrap().to_owned()
    }

    /// Waits until an expression is truthy. One that throws is not, so far.
    #[track_caller]
    pub fn wait_for(&self, expression: &str) {
        self.wait_for_value(&format!("!!({expression})"), true);
    }

    /// Waits until the first element that matches has this text.
    #[track_caller]
    pub fn wait_for_text(&self, selector: &str, text: &str) {
        self.wait_for_value(&format!("{}.textContent", select(selector)), text);
    }

    /// Waits until an expression has this value.
    #[track_caller]
    pub fn wait_for_value(&self, expression: &str, expected: impl Into<Value>) {
        let (expected, mut last) = (Ok(expected.into()), Ok(Value::Null));
        let is_reached = poll(|| {
            last = self.try_eval(expression);
            last == expected
        });
        assert!(is_reached, "`{expression}` is {last:?}, not {expected:?}");
    }

    /// Waits until `condition` holds.
    #[track_caller]
    pub fn wait(&self, what: &str, condition: impl FnMut() -> bool) {
        assert!(poll(condition), "gave up waiting for {what}");
    }

    /// Waits for an error with this text in the console, and accepts all that have it so far.
    #[track_caller]
    pub fn expect_error(&self, text: &str) {
        self.wait(&format!("the error `{text}`"), || {
            self.record(|it| {
                it.errors
                    .extract_if(.., |error| error.contains(text))
                    .count()
                    > 0
            })
        });
    }

    /// The URLs requested so far of a kind, such as `Document` or `Fetch`.
    pub fn requests(&self, kind: &str) -> Vec<String> {
        let all = self.record(|it| it.requests.clone()).into_iter();
        all.filter(|it| it.0 == kind).map(|it| it.1).collect()
    }

    /// The kinds of the dialogs opened so far, such as `confirm` or `beforeunload`.
    pub fn dialogs(&self) -> Vec<String> {
        self.record(|it| it.dialogs.clone())
    }

    /// Sets the answer to dialogs. At first they are refused.
    pub fn accept_dialogs(&self, accept: bool) {
        self.record(|it| it.accepts_dialogs = accept);
    }

    fn record<T>(&self, with: impl FnOnce(&mut Record) -> T) -> T {
        with(
            CHROMIUM
                .records
                .lock()
                .unwrap()
                .get_mut(&self.session)
                .unwrap(),
        )
    }
}

impl Default for Tab {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Tab {
    fn drop(&mut self) {
        // Events arrive in order, so after this answer none is still on its way.
        let _ = self.try_eval("0");
        let record = CHROMIUM.records.lock().unwrap().remove(&self.session);
        let _ = CHROMIUM.call(None, "Target.disposeBrowserContext", self.context.take());

        let errors = record.unwrap_or_default().errors;
        if thread::panicking() {
            eprintln!("errors in the console: {errors:#?}");
        } else {
            assert!(errors.is_empty(), "errors in the console: {errors:#?}");
        }
    }
}

pub(crate) fn select(selector: &str) -> String {
    format!("document.querySelector({})", Value::from(selector))
}

fn poll(mut condition: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        if Instant::now() > deadline {
            return false;
        }
        thread::sleep(Duration::from_millis(20));
    }
    true
}
