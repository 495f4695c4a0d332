//! What a client's steps can add to its request for a served page.

use super::NavigationRequest;

#[derive(Clone)]
#[cfg_attr(
    not(all(feature = "browser", target_family = "wasm")),
    expect(dead_code)
)]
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
    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) fn headers_for_server(&self) -> Vec<(&'static str, String)> {
        let mut headers = Vec::<(_, _)>::new();
        self.find_data(&mut |value| {
            if let Some(HeaderForServer(name, value)) = value.downcast_ref()
                && headers.iter().all(|it| it.0 != *name)
            {
                headers.push((*name, value.clone()));
            }
            false
        });
        headers
    }

    /// A request like this one, whose steps take their results from the hand-off of a served page.
    #[cfg(all(feature = "browser", feature = "serde", target_family = "wasm"))]
    pub(crate) fn with_hand_off(&self, json: String) -> Self {
        let mut mode = self.mode().clone();
        mode.hand_off = super::HandOffMode::Read(crate::hand_off::Received::new(json).into());
        // Not a clone, since a browser would download the code to copy an HTTP request.
        let own = self.source();
        let source = super::Source {
            http: None,
            client: own.client.clone(),
            post: own.post.clone(),
            address: own.address.clone(),
            ..*own
        };
        self.detach_with(source, mode)
    }
}
