//! Asking the server, through `fetch`.

use http::StatusCode;
use js_sys::Array;
use wasm_bindgen::JsValue;

use crate::browser::address::Address;
use crate::browser::{AbortGuard, dom};
use crate::error::NavigationError;
use crate::request::NavigationRequest;

pub(super) struct Request {
    url: String,
    options: JsValue,
    headers: Array,
}

impl Request {
    pub(super) fn new(nav: &NavigationRequest) -> Self {
        let headers = Array::new();
        let request = Self {
            url: Address::site().url(nav.address()),
            options: dom::object(&[("headers", headers.clone().into())]),
            headers,
        };
        // So that another site hears nothing of it, if a redirect leads there.
        let request = request.option("mode", "same-origin");
        request.header("accept", "text/html,*/*;q=0.8")
    }

    pub(super) fn get(nav: &NavigationRequest, abort: &AbortGuard) -> Self {
        let cache = match nav.skips_caches() {
            true => "no-cache",
            false => "default",
        };
        let mut request = Self::new(nav).option("cache", cache);
        for (name, value) in nav.headers_for_server() {
            request = request.header(name, &value);
        }
        request.option("signal", abort.signal())
    }

    pub(super) fn option(self, name: &str, value: impl Into<JsValue>) -> Self {
        dom::set(&self.options, name, &value.into());
        self
    }

    pub(super) fn header(self, name: &str, value: &str) -> Self {
        self.headers.push(&Array::of2(&name.into(), &value.into()));
        self
    }

    /// Gives the promise of a response.
    pub(super) fn begin(self) -> JsValue {
        dom::call(&dom::window(), "fetch", &[&self.url.into(), &self.options])
    }

    pub(super) async fn send(self) -> Option<Response> {
        dom::settled(self.begin()).await.map(Response)
    }
}

/// The status and the headers have arrived.
pub(super) struct Response(pub(super) JsValue);

impl Response {
    pub(super) fn status(&self) -> StatusCode {
        status(&dom::get(&self.0, "status")).unwrap_or(StatusCode::BAD_GATEWAY)
    }

    /// Empty if there is none.
    pub(super) fn header(&self, name: &str) -> String {
        let value = dom::ask(&dom::get(&self.0, "headers"), "get", name);
        value.as_string().unwrap_or_default()
    }

    /// Whether a header begins with this, in any case.
    pub(super) fn says(&self, name: &str, start: &str) -> bool {
        self.header(name).to_ascii_lowercase().starts_with(start)
    }

    pub(super) fn is_download(&self) -> bool {
        self.says("content-disposition", "attachment")
    }

    pub(super) fn url(&self) -> String {
        dom::text(&self.0, "url")
    }

    pub(super) fn redirected_to(&self) -> Option<String> {
        let is_redirected = dom::get(&self.0, "redirected").is_truthy();
        is_redirected.then(|| self.url())
    }

    /// Reads it with a method such as `text`.
    pub(super) async fn body(&self, method: &str) -> Result<JsValue, NavigationError> {
        let body = dom::settled(dom::call(&self.0, method, &[])).await;
        body.ok_or_else(unreachable)
    }
}

pub(super) fn status(number: &JsValue) -> Option<StatusCode> {
    StatusCode::from_u16(number.as_f64()? as u16).ok()
}

pub(super) fn unreachable() -> NavigationError {
    NavigationError::new(StatusCode::SERVICE_UNAVAILABLE)
        .with_message("The server cannot be reached. Check your connection.")
}
