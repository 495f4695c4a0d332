//! Opening pages and looking at them.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use serde_json::{Value, json};

use crate::connection::{PATIENCE, Record};
use crate::driver::{Browser, Driver};
use crate::{chromium, firefox};

/// A window of 1000 by 700 pixels, in a profile of its own. Its methods panic on failure.
///
/// Dropping it fails the test if the page has thrown, panicked or logged an error that
/// [`expect_error`](Self::expect_error) has not taken.
#[derive(Debug)]
pub struct Tab {
    pub(crate) driver: Box<dyn Driver>,
    _turn: Option<MutexGuard<'static, ()>>,
}

/// Only one of Firefox's windows has the focus, and it treats the others differently.
static FIREFOX_TURN: Mutex<()> = Mutex::new(());

impl Tab {
    /// Opens a blank tab.
    pub fn new(browser: Browser) -> Self {
        let wait = || FIREFOX_TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let _turn = matches!(browser, Browser::Firefox).then(wait);
        let size = [1000, 700];
        let driver: Box<dyn Driver> = match browser {
            Browser::Chromium => Box::new(chromium::Session::open(size).unwrap()),
            Browser::Firefox => Box::new(firefox::Context::open(size).unwrap()),
        };
        let (connection, id) = driver.address();
        connection
            .records
            .lock()
            .unwrap()
            .insert(id.into(), Record::default());
        Self { driver, _turn }
    }

    /// Sends any command of the browser's protocol.
    #[track_caller]
    pub fn call(&self, method: &str, params: Value) -> Value {
        self.driver.call(method, params).unwrap()
    }

    /// Turns the pages' JavaScript off, in Chromium. [`eval`](Self::eval) still works.
    pub fn disable_scripts(&self) {
        self.call(
            "Emulation.setScriptExecutionDisabled",
            json!({ "value": true }),
        );
    }

    /// Runs a script in each document from now on, before the document's own.
    pub fn on_each_document(&self, script: &str) {
        self.driver.on_each_document(script).unwrap();
    }

    /// Loads a document, and waits until it has been parsed.
    #[track_caller]
    pub fn visit(&self, url: &str) {
        self.loading(|| drop(self.driver.navigate(url).unwrap()));
    }

    /// Presses Reload, and waits until the document has been parsed.
    #[track_caller]
    pub fn reload(&self) {
        self.loading(|| drop(self.driver.reload().unwrap()));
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
        self.wait_for(&select(":root[data-ready]"));
    }

    /// Runs a script, awaits its last value, and gives that as JSON.
    #[track_caller]
    pub fn eval(&self, script: &str) -> Value {
        match self.driver.eval(script) {
            Ok(value) => value,
            Err(error) => panic!("`{script}` failed: {error}"),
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
        let is_reached = self.poll(|| {
            last = self.driver.eval(expression);
            last == expected
        });
        assert!(is_reached, "`{expression}` is {last:?}, not {expected:?}");
    }

    /// Waits until `condition` holds.
    #[track_caller]
    pub fn wait(&self, what: &str, condition: impl FnMut() -> bool) {
        assert!(self.poll(condition), "gave up waiting for {what}");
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
        let (connection, id) = self.driver.address();
        with(connection.records.lock().unwrap().get_mut(id).unwrap())
    }

    /// Whether `condition` comes to hold within the tests' patience.
    fn poll(&self, mut condition: impl FnMut() -> bool) -> bool {
        let deadline = Instant::now() + PATIENCE;
        while !condition() {
            if Instant::now() > deadline {
                return false;
            }
            self.driver.address().0.wait_for_news();
        }
        true
    }
}

impl Drop for Tab {
    fn drop(&mut self) {
        // Events arrive in order, so after this answer none is still on its way.
        let _ = self.driver.eval("0");
        let errors = self.record(std::mem::take).errors;
        let _ = self.driver.close();
        if thread::panicking() {
            eprintln!("errors in the console: {errors:#?}");
        } else {
            assert!(errors.is_empty(), "errors in the console: {errors:#?}");
        }
    }
}

pub(crate) fn select(selector: &str) -> String {
    // Markup can hide a property of the document.
    let selector = Value::from(selector);
    format!("Document.prototype.querySelector.call(document, {selector})")
}
