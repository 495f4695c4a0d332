//! What a step can say about the end of a navigation, without having the page.

use http::{HeaderName, HeaderValue, StatusCode};

use super::NavigationRequest;
use super::note::{Header, Note};
use crate::error::Ending;
use crate::headers::Headers;
use crate::platform::MaybeSend;

impl NavigationRequest {
    /// Sets the status of the response, unless the page sets one or the navigation fails.
    pub fn set_status(&self, status: StatusCode) {
        self.write(Note::Status(status));
    }

    /// Sets a header of the response, in place of earlier ones with its name.
    ///
    /// A redirect keeps it. So does an error page, unless it was one of the route's own steps that
    /// set it. A cookie is sent however the navigation ends.
    pub fn set_header(&self, name: HeaderName, value: HeaderValue) {
        let add = Headers::replace;
        self.write(Note::Header(Box::new(Header { name, value, add })));
    }

    /// Like [`set_header`](Self::set_header), but beside earlier ones. Use this for `Set-Cookie`.
    pub fn append_header(&self, name: HeaderName, value: HeaderValue) {
        let add = Headers::append;
        self.write(Note::Header(Box::new(Header { name, value, add })));
    }

    /// Runs `hook` exactly once, however the navigation ends: at once, if it has ended.
    pub fn on_finish(&self, hook: impl FnOnce(Ending) + MaybeSend + 'static) {
        let mut journal = self.journal().lock();
        match self.progress().ending() {
            None => journal.finish_hooks.push(Box::new(hook)),
            Some(ending) => {
                drop(journal);
                hook(ending);
            }
        }
    }
}
