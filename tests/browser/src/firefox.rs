//! Firefox, over WebDriver BiDi. It listens on a free loopback port.

use std::collections::HashMap;
use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Command, Stdio};
use std::sync::{Arc, LazyLock};
use std::{iter, thread};

use serde_json::{Value, json};
use tungstenite::WebSocket;
use tungstenite::protocol::Role;

use crate::connection::{Connection, Record, text};
use crate::driver::{Driver, Key, Reply};

/// The shell's input ends when this process does, however that ends.
const LAUNCH: &str = r#"
    profile=$(mktemp -d)
    browser=${FIREFOX:-$(command -v firefox-esr || command -v firefox)}
    HOME=$profile "$browser" --headless --no-remote --profile "$profile" --remote-debugging-port 0 >/dev/null &
    exec 2>/dev/null
    cat >/dev/null
    kill $! && wait
    rm -rf "$profile"
"#;

static FIREFOX: LazyLock<Arc<Connection>> = LazyLock::new(|| {
    let mut shell = Command::new("sh")
        .args(["-c", LAUNCH])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .expect("the browser tests need `sh`");
    let mut log = BufReader::new(shell.stderr.take().unwrap())
        .lines()
        .map_while(Result::ok);
    let address = log
        .find_map(|line| Some(line.split_once("listening on ws://")?.1.to_owned()))
        .expect("Firefox did not start. `cargo xtask test` installs it, and FIREFOX sets its path");
    thread::spawn(move || (log.count(), shell.wait()));

    let stream = TcpStream::connect(&address).unwrap();
    stream.set_nodelay(true).unwrap();
    let mut output = WebSocket::from_raw_socket(stream.try_clone().unwrap(), Role::Client, None);
    let (mut input, _) = tungstenite::client(format!("ws://{address}/session"), stream).unwrap();
    let write = move |message: String| drop(output.send(message.into()));
    let messages = iter::from_fn(move || Some(input.read().ok()?.into_data().into()));
    let firefox = Connection::open(write, messages, note);

    let prompts =
        json!({ "unhandledPromptBehavior": { "default": "ignore", "beforeUnload": "ignore" } });
    for (method, params) in [
        (
            "session.new",
            json!({ "capabilities": { "alwaysMatch": prompts } }),
        ),
        ("session.subscribe", json!({ "events": EVENTS })),
    ] {
        firefox
            .call(json!({ "method": method, "params": params }))
            .unwrap();
    }
    firefox
});

const EVENTS: [&str; 4] = [
    "log.entryAdded",
    "network.beforeRequestSent",
    "browsingContext.navigationCommitted",
    "browsingContext.userPromptOpened",
];

fn call_browser(method: &str, params: Value) -> Reply {
    FIREFOX.call(json!({ "method": method, "params": params }))
}

#[derive(Debug)]
pub(crate) struct Context {
    user: Value,
    id: String,
}

impl Context {
    pub(crate) fn open([width, height]: [u32; 2]) -> Result<Self, String> {
        let user = call_browser("browser.createUserContext", json!({}))?;
        // A tab behind another draws no frames.
        let window = json!({ "type": "window", "userContext": user["userContext"] });
        let id = text(&call_browser("browsingContext.create", window)?["context"]);
        let context = Self { user, id };
        let size = json!({ "viewport": { "width": width, "height": height } });
        context.call("browsingContext.setViewport", size)?;
        Ok(context)
    }

    fn act(&self, kind: &str, actions: Vec<Value>) -> Reply {
        let source = json!({ "type": kind, "id": kind, "actions": actions });
        self.call("input.performActions", json!({ "actions": [source] }))
    }
}

impl Driver for Context {
    fn address(&self) -> (&Connection, &str) {
        (&FIREFOX, &self.id)
    }

    fn call(&self, method: &str, mut params: Value) -> Reply {
        params["context"] = self.id.clone().into();
        call_browser(method, params)
    }

    fn eval(&self, script: &str) -> Reply {
        let params =
            json!({ "expression": script, "awaitPromise": true, "target": { "context": self.id } });
        let reply = call_browser("script.evaluate", params)?;
        match reply.get("exceptionDetails") {
            Some(details) => Err(text(&details["text"])),
            None => Ok(plain(&reply["result"])),
        }
    }

    fn on_each_document(&self, script: &str) -> Reply {
        let params = json!({ "functionDeclaration": format!("() => {{ {script} }}"), "contexts": [self.id] });
        call_browser("script.addPreloadScript", params)
    }

    fn navigate(&self, url: &str) -> Reply {
        self.call("browsingContext.navigate", json!({ "url": url }))
    }

    fn reload(&self) -> Reply {
        self.call("browsingContext.reload", json!({}))
    }

    fn go(&self, delta: isize) -> Reply {
        self.call("browsingContext.traverseHistory", json!({ "delta": delta }))
    }

    fn mouse(&self, [x, y]: [i64; 2], clicks: bool) -> Reply {
        // Firefox finds what is under the mouse in the last frame that it drew.
        self.eval("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")?;
        let mut actions = vec![json!({ "type": "pointerMove", "x": x, "y": y })];
        if clicks {
            actions.extend(
                ["pointerDown", "pointerUp"].map(|kind| json!({ "type": kind, "button": 0 })),
            );
        }
        self.act("pointer", actions)
    }

    fn press(&self, key: Key) -> Reply {
        self.insert(match key {
            Key::End => "\u{e010}",
            Key::Enter => "\u{e006}",
        })
    }

    fn insert(&self, text: &str) -> Reply {
        let stroke =
            |key: char| ["keyDown", "keyUp"].map(|kind| json!({ "type": kind, "value": key }));
        self.act("key", text.chars().flat_map(stroke).collect())
    }

    fn close(&self) -> Reply {
        call_browser("browser.removeUserContext", self.user.clone())
    }
}

/// The protocol gives each value with its type.
fn plain(typed: &Value) -> Value {
    let items = typed["value"].as_array().into_iter().flatten();
    match typed["type"].as_str() {
        Some("array") => items.map(plain).collect(),
        Some("object") => items
            .map(|pair| (text(&pair[0]), plain(&pair[1])))
            .collect(),
        _ => typed["value"].clone(),
    }
}

fn note(event: &Value, records: &mut HashMap<String, Record>) -> Option<Value> {
    let params = &event["params"];
    let context = params.get("source").unwrap_or(params)["context"].as_str()?;
    let record = records.get_mut(context)?;
    match event["method"].as_str()? {
        "log.entryAdded" if params["level"] == "error" => record.errors.push(text(&params["text"])),
        "network.beforeRequestSent" => {
            let request = &params["request"];
            let kind = match request["destination"].as_str()? {
                "document" => "Document",
                "" => "Fetch",
                other => other,
            };
            record.requests.push((kind.into(), text(&request["url"])));
        }
        "browsingContext.navigationCommitted" => record.documents += 1,
        "browsingContext.userPromptOpened" => {
            record.dialogs.push(text(&params["type"]));
            let answer = json!({ "context": context, "accept": record.accepts_dialogs });
            return Some(json!({ "method": "browsingContext.handleUserPrompt", "params": answer }));
        }
        _ => {}
    }
    None
}
