//! What a tab needs of a browser's protocol.

use std::fmt::Debug;

use serde_json::Value;

use crate::connection::Connection;

/// Each is started once, when a test first asks for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Browser {
    /// Over the DevTools protocol.
    Chromium,
    /// Over WebDriver BiDi.
    Firefox,
}

pub(crate) type Reply = Result<Value, String>;

#[derive(Clone, Copy)]
pub(crate) enum Key {
    End,
    Enter,
}

pub(crate) trait Driver: Debug + Send + Sync {
    /// The browser's connection, and the name of this tab's record there.
    fn address(&self) -> (&Connection, &str);
    /// Sends a command of the protocol to this tab.
    fn call(&self, method: &str, params: Value) -> Reply;
    fn eval(&self, script: &str) -> Reply;
    fn on_each_document(&self, script: &str) -> Reply;
    fn navigate(&self, url: &str) -> Reply;
    fn reload(&self) -> Reply;
    fn go(&self, delta: isize) -> Reply;
    /// Moves the mouse to a point in the viewport, and perhaps clicks there.
    fn mouse(&self, point: [i64; 2], clicks: bool) -> Reply;
    fn press(&self, key: Key) -> Reply;
    fn insert(&self, text: &str) -> Reply;
    fn close(&self) -> Reply;
}
