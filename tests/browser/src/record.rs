//! What has happened in a tab.

use serde_json::Value;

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

impl Record {
    /// Takes note of an event. If that opens a dialog, gives the answer to it.
    pub(crate) fn note(&mut self, event: &Value) -> Option<bool> {
        let params = &event["params"];
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), String::from)
        };
        match event["method"].as_str()? {
            "Runtime.consoleAPICalled" if params["type"] == "error" => {
                let first = &params["args"][0];
                self.errors.push(text(first.get("value").unwrap_or(first)));
            }
            "Runtime.exceptionThrown" => self.errors.push(text(&params["exceptionDetails"])),
            "Inspector.targetCrashed" => self.errors.push("the tab crashed".into()),
            "Log.entryAdded" => {
                let entry = &params["entry"];
                // A status of 4xx or 5xx is logged too, and is for the test to judge.
                if entry["level"] == "error" && entry["source"] != "network" {
                    self.errors.push(text(&entry["text"]));
                }
            }
            "Network.requestWillBeSent" => {
                let request = (text(&params["type"]), text(&params["request"]["url"]));
                self.requests.push(request);
            }
            "Page.frameNavigated" if params["frame"]["parentId"].is_null() => self.documents += 1,
            "Page.javascriptDialogOpening" => {
                self.dialogs.push(text(&params["type"]));
                return Some(self.accepts_dialogs);
            }
            _ => {}
        }
        None
    }
}
