//! Chromium, over the DevTools protocol.
//!
//! It is spoken to through pipes, so it opens no port, and exits when this process does, however
//! that ends.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::sync::{Arc, LazyLock};
use std::{env, thread};

use serde_json::{Value, json};

use crate::connection::{Connection, Record, text};
use crate::driver::{Driver, Key, Reply};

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

static CHROMIUM: LazyLock<Arc<Connection>> = LazyLock::new(|| {
    let log = env::var_os("BROWSER_LOG").map_or_else(Stdio::null, |_| Stdio::inherit());
    let mut shell = Command::new("sh")
        .args(["-c", LAUNCH, "sh"])
        .args(FLAGS)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(log)
        .spawn()
        .expect("the browser tests need `sh`");
    let (mut input, output) = (shell.stdin.take().unwrap(), shell.stdout.take().unwrap());
    thread::spawn(move || shell.wait());
    let write = move |message: String| drop(input.write_all((message + "\0").as_bytes()));
    let messages = BufReader::new(output).split(0).map_while(Result::ok);
    Connection::open(write, messages, note)
});

fn call_browser(method: &str, params: Value) -> Reply {
    CHROMIUM.call(json!({ "method": method, "params": params }))
}

#[derive(Debug)]
pub(crate) struct Session {
    context: Value,
    id: String,
}

impl Session {
    pub(crate) fn open([width, height]: [u32; 2]) -> Result<Self, String> {
        let context = call_browser("Target.createBrowserContext", json!({}))?;
        let blank =
            json!({ "url": "about:blank", "browserContextId": context["browserContextId"] });
        let target = call_browser("Target.createTarget", blank)?;
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        let id = text(&call_browser("Target.attachToTarget", attach)?["sessionId"]);

        let session = Self { context, id };
        for domain in ["Page", "Runtime", "Log", "Network"] {
            session.call(&format!("{domain}.enable"), json!({}))?;
        }
        session.call(
            "Emulation.setFocusEmulationEnabled",
            json!({ "enabled": true }),
        )?;
        let size =
            json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
        session.call("Emulation.setDeviceMetricsOverride", size)?;
        Ok(session)
    }
}

impl Driver for Session {
    fn address(&self) -> (&Connection, &str) {
        (&CHROMIUM, &self.id)
    }

    fn call(&self, method: &str, params: Value) -> Reply {
        CHROMIUM.call(json!({ "sessionId": self.id, "method": method, "params": params }))
    }

    fn eval(&self, script: &str) -> Reply {
        let params = json!({ "expression": script, "awaitPromise": true, "returnByValue": true });
        let mut reply = self.call("Runtime.evaluate", params)?;
        match reply.get("exceptionDetails") {
            Some(details) => Err(details["exception"]["description"].to_string()),
            None => Ok(reply["result"]["value"].take()),
        }
    }

    fn on_each_document(&self, script: &str) -> Reply {
        self.call(
            "Page.addScriptToEvaluateOnNewDocument",
            json!({ "source": script }),
        )
    }

    fn navigate(&self, url: &str) -> Reply {
        self.call("Page.navigate", json!({ "url": url }))
    }

    fn reload(&self) -> Reply {
        self.call("Page.reload", json!({}))
    }

    fn go(&self, delta: isize) -> Reply {
        let history = self.call("Page.getNavigationHistory", json!({}))?;
        let index = history["currentIndex"].as_u64().unwrap() as usize;
        let entry = &history["entries"][index.checked_add_signed(delta).unwrap()];
        self.call(
            "Page.navigateToHistoryEntry",
            json!({ "entryId": entry["id"] }),
        )
    }

    fn mouse(&self, [x, y]: [i64; 2], clicks: bool) -> Reply {
        let dispatch = |event| self.call("Input.dispatchMouseEvent", event);
        let button =
            |kind| json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
        let moved = dispatch(json!({ "type": "mouseMoved", "x": x, "y": y }));
        match clicks {
            true => dispatch(button("mousePressed")).and(dispatch(button("mouseReleased"))),
            false => moved,
        }
    }

    fn press(&self, key: Key) -> Reply {
        let (key, code, text) = match key {
            Key::End => ("End", 35, ""),
            Key::Enter => ("Enter", 13, "\r"),
        };
        let dispatch = |kind| {
            let event =
                json!({ "type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text });
            self.call("Input.dispatchKeyEvent", event)
        };
        dispatch("keyDown").and(dispatch("keyUp"))
    }

    fn insert(&self, text: &str) -> Reply {
        self.call("Input.insertText", json!({ "text": text }))
    }

    fn close(&self) -> Reply {
        call_browser("Target.disposeBrowserContext", self.context.clone())
    }
}

fn note(event: &Value, records: &mut HashMap<String, Record>) -> Option<Value> {
    let (session, params) = (event["sessionId"].as_str()?, &event["params"]);
    let record = records.get_mut(session)?;
    match event["method"].as_str()? {
        "Runtime.consoleAPICalled" if params["type"] == "error" => {
            let first = &params["args"][0];
            record
                .errors
                .push(text(first.get("value").unwrap_or(first)));
        }
        "Runtime.exceptionThrown" => record.errors.push(text(&params["exceptionDetails"])),
        "Inspector.targetCrashed" => record.errors.push("the tab crashed".into()),
        "Log.entryAdded" => {
            let entry = &params["entry"];
            // A status of 4xx or 5xx is logged too, and is for the test to judge.
            if entry["level"] == "error" && entry["source"] != "network" {
                record.errors.push(text(&entry["text"]));
            }
        }
        "Network.requestWillBeSent" => {
            let request = (text(&params["type"]), text(&params["request"]["url"]));
            record.requests.push(request);
        }
        "Page.frameNavigated" if params["frame"]["parentId"].is_null() => record.documents += 1,
        "Page.javascriptDialogOpening" => {
            record.dialogs.push(text(&params["type"]));
            let (method, answer) = (
                "Page.handleJavaScriptDialog",
                json!({ "accept": record.accepts_dialogs }),
            );
            return Some(json!({ "sessionId": session, "method": method, "params": answer }));
        }
        _ => {}
    }
    None
}
