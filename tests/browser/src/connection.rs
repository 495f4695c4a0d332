//! Commands to a browser that all tests share, and its replies and events.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, mpsc};
use std::time::Duration;

use serde_json::Value;

use crate::driver::Reply;

/// How long anything may take. It is only ever reached by a test that fails.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// What has happened in a tab.
#[derive(Default)]
pub(crate) struct Record {
    pub(crate) errors: Vec<String>,
    /// The kind of each request, such as `Document` or `Fetch`, and its URL.
    pub(crate) requests: Vec<(String, String)>,
    pub(crate) dialogs: Vec<String>,
    pub(crate) accepts_dialogs: bool,
    /// How many documents the tab has turned to.
    pub(crate) documents: usize,
}

/// Takes note of an event in its tab's record. It may give a command in answer: a dialog blocks its
/// page, and with it the command that the test is waiting on.
pub(crate) type Note = fn(&Value, &mut HashMap<String, Record>) -> Option<Value>;

pub(crate) struct Connection {
    write: Mutex<Box<dyn FnMut(String) + Send>>,
    last_id: AtomicU64,
    /// `None` once the browser has gone.
    waiting: Mutex<Option<HashMap<u64, mpsc::Sender<Value>>>>,
    pub(crate) records: Mutex<HashMap<String, Record>>,
    has_noted: Condvar,
}

impl Connection {
    pub(crate) fn open(
        write: impl FnMut(String) + Send + 'static,
        messages: impl Iterator<Item = Vec<u8>> + Send + 'static,
        note: Note,
    ) -> Arc<Self> {
        let connection = Arc::new(Self {
            write: Mutex::new(Box::new(write)),
            last_id: AtomicU64::new(0),
            waiting: Mutex::new(Some(HashMap::new())),
            records: Mutex::default(),
            has_noted: Condvar::new(),
        });
        let listener = connection.clone();
        std::thread::spawn(move || {
            for bytes in messages {
                listener.receive(serde_json::from_slice(&bytes).unwrap_or_default(), note);
            }
            listener.waiting.lock().unwrap().take();
        });
        connection
    }

    /// Sends a command, and waits for the result.
    pub(crate) fn call(&self, command: Value) -> Reply {
        let method = command["method"].clone();
        match self.send(command).recv_timeout(PATIENCE) {
            Ok(mut reply) if reply["error"].is_null() => Ok(reply["result"].take()),
            Ok(reply) => Err(format!("{method}: {reply}")),
            Err(mpsc::RecvTimeoutError::Timeout) => Err(format!("{method}: no answer")),
            Err(mpsc::RecvTimeoutError::Disconnected) => {
                Err("the browser is not running. `cargo xtask test` installs it".into())
            }
        }
    }

    /// Returns at the next event, or else soon: a page can change without one.
    pub(crate) fn wait_for_news(&self) {
        let records = self.records.lock().unwrap();
        drop(
            self.has_noted
                .wait_timeout(records, Duration::from_millis(20)),
        );
    }

    fn send(&self, mut command: Value) -> mpsc::Receiver<Value> {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let (reply, replied) = mpsc::channel();
        if let Some(waiting) = &mut *self.waiting.lock().unwrap() {
            waiting.insert(id, reply);
        }
        command["id"] = id.into();
        // If the browser has gone, the caller finds that out from the channel.
        self.write.lock().unwrap()(command.to_string());
        replied
    }

    fn receive(&self, message: Value, note: Note) {
        if let Some(id) = message["id"].as_u64() {
            let mut waiting = self.waiting.lock().unwrap();
            let reply = waiting.as_mut().and_then(|it| it.remove(&id));
            let _ = reply.map(|reply| reply.send(message));
        } else {
            let answer = note(&message, &mut self.records.lock().unwrap());
            answer.map(|command| self.send(command));
            self.has_noted.notify_all();
        }
    }
}

/// A string as it is, and anything else as JSON.
pub(crate) fn text(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), String::from)
}
