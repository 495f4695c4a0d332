//! Pages that a client asks of its server.

#![cfg_attr(
    not(all(feature = "browser", target_family = "wasm")),
    expect(dead_code, reason = "only a browser has a server to ask")
)]

use http::StatusCode;

use super::Visit;
use crate::location::Location;
use crate::platform::AnyArc;
use crate::request::{NavigationRequest, Note};

/// A page that the server has sent before the client has routed its URL.
pub(crate) struct ServedPage {
    pub(crate) status: StatusCode,
    /// For a served route, which displays the page. It gets this as typed data.
    pub(crate) answer: AnyArc,
    /// For any other route, whose steps take their results from it as on a first load.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    pub(crate) hand_off: Option<String>,
}

impl<V> Visit<V> {
    /// For this navigation, which is yet to be routed.
    pub(crate) fn receive(&self, nav: &NavigationRequest, page: ServedPage) {
        #[cfg(feature = "serde")]
        if let Some(json) = page.hand_off {
            self.hand_off
                .get_or_init(|| crate::hand_off::Received::new(json));
        }
        nav.set_status(page.status);
        nav.write(Note::Data(page.answer));
    }

    /// For the navigation that follows, if this one ends with a redirect to `location`.
    pub(crate) fn receive_next(&self, location: Location, page: ServedPage) {
        *self.next.lock() = Some((location, page));
    }
}

#[derive(Clone)]
struct HeaderForServer(&'static str, String);

impl NavigationRequest {
    /// Adds a header to the request with which a browser asks for this page, if its route
    /// [is served](crate::RouteInfo::is_served). Anywhere else it has no effect.
    ///
    /// A page load and a form lack it, so the server must not depend on it.
    pub fn send_header(&self, name: &'static str, value: impl Into<String>) {
        self.insert(HeaderForServer(name, value.into()));
    }

    /// The last value that each name was given.
    pub(crate) fn headers_for_server(&self) -> Vec<(&'static str, String)> {
        let mut headers = Vec::<(_, _)>::new();
        for HeaderForServer(name, value) in self.all_data() {
            if headers.iter().all(|it| it.0 != name) {
                headers.push((name, value));
            }
        }
        headers
    }
}
