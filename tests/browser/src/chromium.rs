//! The one browser that all tests share.
//!
//! It is spoken to through pipes, so it opens no port, and exits when this process does, however
//! that ends.

use std::collections::HashMap;
use std::env;
use std::io::{BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, mpsc};
use std::time::Duration;

use serde_json::{Value, json};

use crate::record::Record;

/// How long anything may take. It is only ever reached by a test that fails.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// Chromium wants its pipes as descriptors 3 and 4, which only a shell can arrange without `unsafe`.
const LAUNCH: &str = r#"
    profile=$(mktemp -d)
    browser=${CHROMIUM:-$(command -v chromium || command -v chromium-browser || command -v google-chrome)}
    if [ "$(id -u)" = 0 ]; then set -- --no-sandbox "$@"; fi
    "$browser" --user-data-dir="$profile" "$@" 3<&0 4>&1 </dev/null >/dev/null
    rm -rf "$profile"
"#;

const FLAGS: &[&str] = &[
    "--headless",
    "--remote-debugging-pipe",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    "--no-startup-window",
    // Tabs run side by side, and each must act as the one in front.
    "--disable-background-timer-throttling",
    "--disable-backgrounding-occluded-windows",
    "--disable-renderer-backgrounding",
    // Tests click sooner, and navigate faster, than people do.
    "--allow-pre-commit-input",
    "--disable-ipc-flooding-protection",
    "--disable-features=PaintHolding",
];

pub(crate) static CHROMIUM: LazyLock<Arc<Chromium>> = LazyLock::new(Chromium::launch);

pub(crate) struct Chromium {
    pipe: Mutex<ChildStdin>,
    last_id: AtomicU64,
    /// `None` once the browser has gone.
    waiting: Mutex<Option<HashMap<u64, mpsc::Sender<Value>>>>,
    /// By session.
    pub(crate) records: Mutex<HashMap<String, Record>>,
}

impl Chromium {
    fn launch() -> Arc<Self> {
        let shows_log = env::var_os("CHROMIUM_LOG").is_some();
        let mut shell = Command::new("sh")
            .args(["-c", LAUNCH, "sh"])
            .args(FLAGS)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(if shows_log {
                Stdio::inherit()
            } else {
                Stdio::null()
            })
            .spawn()
            .expect("the browser tests need `sh`");
        let chromium = Arc::new(Self {
            pipe: Mutex::new(shell.stdin.take().unwrap()),
            last_id: AtomicU64::new(0),
            waiting: Mutex::new(Some(HashMap::new())),
            records: Mutex::default(),
        });
        let listener = chromium.clone();
        std::thread::spawn(move || {
            listener.listen(shell.stdout.take().unwrap());
            shell.wait()
        });
        chromium
    }

    /// Sends a command to the browser or to a tab's session, and waits for the result.
    pub(crate) fn call(
        &self,
        session: Option<&str>,
        method: &str,
        params: Value,
    ) -> Result<Value, String> {
        match self.send(session, method, params).recv_timeout(PATIENCE) {
            Ok(reply) if reply["error"].is_null() => Ok(reply["result"].clone()),
            Ok(reply) => Err(format!("{method}: {}", reply["error"])),
            Err(mpsc::RecvTimeoutError::Timeout) => Err(format!("{method}: no answer")),
            Err(mpsc::RecvTimeoutError::Disconnected) => Err(
                "Chromium is not running. `cargo xtask test` installs it, CHROMIUM sets its path, \
                 and CHROMIUM_LOG=1 shows its log"
                    .into(),
            ),
        }
    }

    fn send(&self, session: Option<&str>, method: &str, params: Value) -> mpsc::Receiver<Value> {
        let id = self.last_id.fetch_add(1, Ordering::Relaxed) + 1;
        let (reply, replied) = mpsc::channel();
        if let Some(waiting) = &mut *self.waiting.lock().unwrap() {
            waiting.insert(id, reply);
        }
        let mut message = json!({ "id": id, "method": method, "params": params });
        if let Some(session) = session {
            message["sessionId"] = session.into();
        }
        // If the browser has gone, the caller finds that out from the channel.
        let _ = self
            .pipe
            .lock()
            .unwrap()
            .write_all(format!("{message}\0").as_bytes());
        replied
    }

    fn listen(&self, pipe: ChildStdout) {
        for bytes in BufReader::new(pipe).split(0).map_while(Result::ok) {
            let message: Value = serde_json::from_slice(&bytes).unwrap_or_default();
            if let Some(id) = message["id"].as_u64() {
                let reply = self
                    .waiting
                    .lock()
                    .unwrap()
                    .as_mut()
                    .and_then(|it| it.remove(&id));
                let _ = reply.map(|reply| reply.send(message));
            } else if let Some(session) = message["sessionId"].as_str() {
                let mut records = self.records.lock().unwrap();
                let answer = records.get_mut(session).and_then(|it| it.note(&message));
                drop(records);
                // A dialog blocks its page, and with it the command that the test is waiting on.
                if let Some(accept) = answer {
                    self.send(
                        Some(session),
                        "Page.handleJavaScriptDialog",
                        json!({ "accept": accept }),
                    );
                }
            }
        }
        self.waiting.lock().unwrap().take();
    }
}
