//! What a navigation is given by whoever starts it.

use std::sync::{Arc, Weak};

use http::header::{COOKIE, REFERER};
use http::request::Parts;

use super::client::Client;
use super::post::Post;
use super::{Navigation, NavigationRequest};
use crate::location::Location;

/// Why a navigation happened. One that follows a redirect has the cause of the first, unless that
/// was a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// An HTTP request for a page, or a direct call of the router.
    Request,
    /// A client's first navigation.
    Load,
    /// A link, a GET form, or [`Navigator::push`](crate::Navigator::push).
    Push,
    /// [`Navigator::replace`](crate::Navigator::replace).
    Replace,
    /// Back, Forward, or [`Navigator::go`](crate::Navigator::go).
    Traverse,
    /// [`Navigator::refresh`](crate::Navigator::refresh) or [`reset`](crate::Navigator::reset).
    Refresh,
    /// [`Navigator::preload`](crate::Navigator::preload): nothing will be shown.
    Preload,
    /// A form for an action: a POST, or [`Navigator::submit`](crate::Navigator::submit).
    Submit,
}

/// A request from a test has neither an HTTP request nor a client.
#[derive(Clone, Default)]
pub(crate) struct Input {
    pub(crate) http: Option<Parts>,
    #[cfg(feature = "server")]
    pub(crate) arrival: Option<super::Arrival>,
    pub(crate) client: Option<Arc<dyn Client>>,
    pub(crate) post: Option<Arc<Post>>,
    /// The URL that the visitor asked for, if the navigation begins at another.
    pub(crate) address: Option<Box<Location>>,
    /// Whether each region of an HTML page is put between comments, for a browser to find it by.
    pub(crate) marks_regions: bool,
    /// The navigation that this one is a copy of, and those that that is a copy of.
    pub(crate) originals: Vec<Weak<Navigation>>,
    /// Whether the request is to tell nothing of the visitor.
    pub(crate) is_anonymous: bool,
}

impl NavigationRequest {
    /// The URL that the visitor asked for, before any [rewrite](Self::rewrite). Use it for a URL that
    /// goes back to them, such as a login page's `next`.
    pub fn address(&self) -> &Location {
        let first = &self.navigation.first_pass.location;
        self.input().address.as_deref().unwrap_or(first)
    }

    /// Why the navigation happened.
    pub fn cause(&self) -> Cause {
        match (self.client(), self.post()) {
            (_, Some(_)) => Cause::Submit,
            (Some(client), _) => client.cause(),
            _ => Cause::Request,
        }
    }

    /// Whether a cache must not answer: in a refresh, in a submission, and in a client's navigations
    /// after a submission until one shows its page.
    pub fn skips_caches(&self) -> bool {
        matches!(self.cause(), Cause::Refresh | Cause::Submit)
            || self.client().is_some_and(Client::skips_caches)
    }

    /// Where the visitor came from: a client's current page, or the `Referer` header.
    pub fn referrer(&self) -> Option<&str> {
        match self.client() {
            Some(_) if self.input().is_anonymous => None,
            Some(client) => client.referrer().map(Location::as_str),
            None => self.http()?.headers.get(REFERER)?.to_str().ok(),
        }
    }

    /// On a server, the HTTP request's method, URI, headers and extensions, as they have left the HTTP
    /// layers around this step.
    pub fn http(&self) -> Option<&Parts> {
        #[cfg(feature = "server")]
        if let Some(layered) = self.layered_http() {
            return Some(layered);
        }
        self.input().http.as_ref()
    }

    /// On a server, the value of the request's first cookie with this name, as it was sent. It is
    /// neither unquoted nor decoded, and one that is not UTF-8 counts as absent.
    pub fn cookie(&self, name: &str) -> Option<&str> {
        let headers = self.http()?.headers.get_all(COOKIE).iter();
        let mut cookies = headers.flat_map(|it| it.as_bytes().split(|byte| *byte == b';'));
        cookies.find_map(|cookie| {
            let value = cookie.trim_ascii().strip_prefix(name.as_bytes())?;
            str::from_utf8(value.strip_prefix(b"=")?).ok()
        })
    }

    pub(crate) fn input(&self) -> &Input {
        &self.navigation.input
    }

    /// The client that the request comes from.
    pub(crate) fn client(&self) -> Option<&dyn Client> {
        self.input().client.as_deref()
    }

    /// The client that is waiting for this navigation's page. That of a copy is not.
    pub(crate) fn waiting_client(&self) -> Option<&dyn Client> {
        self.client().filter(|_| self.input().originals.is_empty())
    }
}
