use std::collections::BTreeMap;
use std::time::Duration;

use scraper::{ElementRef, Html, Selector};
use serde_json::Value;
use ureq::Agent;
use ureq::http::{HeaderMap, Request};

const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");

/// An HTTP client that keeps cookies, and follows no redirect by itself.
pub(crate) struct Visitor {
    agent: Agent,
    pub(crate) address: String,
    pub(crate) cookies: BTreeMap<String, String>,
    /// Sent with every request.
    pub(crate) headers: Vec<(&'static str, String)>,
}

impl Visitor {
    pub(crate) fn new(address: &str) -> Self {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            // A refusal can close the connection, which a pool would find out too late.
            .max_idle_connections(0)
            .proxy(None)
            .timeout_global(Some(Duration::from_secs(60)));
        Self {
            agent: config.build().into(),
            address: address.to_owned(),
            cookies: BTreeMap::new(),
            headers: Vec::new(),
        }
    }

    pub(crate) fn signed_in(mut self, name: &str) -> Self {
        let reply = self.post("/login", &[("user", name), ("password", name)]);
        assert_eq!(reply.redirect(), (303, "/account"));
        self
    }

    pub(crate) fn get(&mut self, url: &str) -> Reply {
        self.send("GET", url, None, String::new())
    }

    pub(crate) fn post(&mut self, url: &str, fields: &[(&str, &str)]) -> Reply {
        let body = form_urlencoded::Serializer::new(String::new())
            .extend_pairs(fields)
            .finish();
        self.send("POST", url, Some(FORM), body)
    }

    /// The hidden key of the form for a review of the seventh book.
    pub(crate) fn review_key(&mut self) -> String {
        self.get("/books/7")
            .attributes("[name=_tower_nav_key]", "value")[0]
            .to_owned()
    }

    pub(crate) fn review_with(&mut self, key: &str, text: &str) -> Reply {
        let fields = [
            ("_action", "review"),
            ("_tower_nav_key", key),
            ("stars", "5"),
            ("text", text),
        ];
        self.post("/books/7", &fields)
    }

    pub(crate) fn send_json(&mut self, method: &str, url: &str, json: &Value) -> Reply {
        self.send(
            method,
            url,
            Some(("content-type", "application/json")),
            json.to_string(),
        )
    }

    fn send(&mut self, method: &str, url: &str, kind: Option<(&str, &str)>, body: String) -> Reply {
        let cookies: Vec<_> = self
            .cookies
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect();
        let mut request = Request::builder()
            .method(method)
            .uri(format!("http://{}{url}", self.address))
            .header("cookie", cookies.join("; "));
        for (name, value) in self
            .headers
            .iter()
            .map(|(name, value)| (*name, &**value))
            .chain(kind)
        {
            request = request.header(name, value);
        }
        let (head, mut body) = self
            .agent
            .run(request.body(body).unwrap())
            .unwrap()
            .into_parts();

        for cookie in head.headers.get_all("set-cookie") {
            let cookie = cookie.to_str().unwrap();
            let (name, value) = cookie.split(';').next().unwrap().split_once('=').unwrap();
            if cookie.contains("Max-Age=0") {
                self.cookies.remove(name);
            } else {
                self.cookies.insert(name.to_owned(), value.to_owned());
            }
        }
        let body = body.read_to_string().unwrap();
        Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            document: Html::parse_document(&body),
            body,
        }
    }
}

pub(crate) struct Reply {
    pub(crate) status: u16,
    pub(crate) body: String,
    headers: HeaderMap,
    document: Html,
}

impl Reply {
    pub(crate) fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    pub(crate) fn redirect(&self) -> (u16, &str) {
        (self.status, self.header("location"))
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }

    pub(crate) fn count(&self, selector: &str) -> usize {
        self.all(selector).len()
    }

    /// The text of the one element that matches.
    #[track_caller]
    pub(crate) fn text(&self, selector: &str) -> String {
        let found = self.all(selector);
        assert_eq!(found.len(), 1, "`{selector}` in {}", self.body);
        found[0].text().collect()
    }

    /// An attribute of each element that matches.
    pub(crate) fn attributes(&self, selector: &str, name: &str) -> Vec<&str> {
        self.all(selector)
            .iter()
            .filter_map(|element| element.attr(name))
            .collect()
    }

    fn all(&self, selector: &str) -> Vec<ElementRef<'_>> {
        self.document
            .select(&Selector::parse(selector).unwrap())
            .collect()
    }
}
