//! The head of the response: what steps say about it, and settling it once the navigation has ended.

use std::collections::HashSet;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Weak};

use http::header::{CACHE_CONTROL, SET_COOKIE};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::log::Topic;
use super::note::{Header, Note};
use super::{Kind, NavigationRequest, Part, caching};
use crate::error::Ending;
use crate::error::panic::contain_hook;
use crate::headers;
use crate::platform::{MaybeSend, MaybeSync, opaque_debug};

/// A response that is about to be sent, as a [hook](NavigationRequest::on_response) sees it.
pub struct ResponseHead<'a> {
    nav: &'a NavigationRequest,
    ending: Ending,
    headers: &'a mut HeaderMap,
}

opaque_debug!(ResponseHead<'a>);

impl ResponseHead<'_> {
    /// The request.
    pub fn request(&self) -> &NavigationRequest {
        self.nav
    }

    /// How the navigation ended, after handlers and error views.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The headers of the steps, the page and its layouts.
    pub fn headers(&self) -> &HeaderMap {
        self.headers
    }

    /// The headers, to change.
    pub fn headers_mut(&mut self) -> &mut HeaderMap {
        self.headers
    }

    /// Keeps the response out of shared caches. The visitor's own cache keeps it as long as before,
    /// unless it is a redirect that is not permanent.
    pub fn make_private(&mut self) {
        self.nav.make_private();
        caching::make_private(self.ending, self.headers);
    }

    /// Keeps the response out of every cache.
    pub fn forbid_storing(&mut self) {
        caching::forbid_storing(self.headers);
    }
}

impl NavigationRequest {
    /// Sets the status of the response, unless the page sets one or the navigation fails.
    pub fn set_status(&self, status: StatusCode) {
        self.write(Note::Status(status));
    }

    /// Sets a header of the response, in place of earlier ones with its name.
    ///
    /// A redirect keeps it. So does an error page, unless it was one of the route's own steps that
    /// set it. Even then it keeps cookies, and the headers that explain a refusal: `Retry-After`,
    /// `WWW-Authenticate`, `Proxy-Authenticate`, `Allow`, `Accept-Post`, and those whose names begin
    /// with `RateLimit`, `X-RateLimit` or `X-Rate-Limit`.
    pub fn set_header(&self, name: HeaderName, value: HeaderValue) {
        self.write_header(name, value, true);
    }

    /// Like [`set_header`](Self::set_header), but beside earlier ones. Use this for `Set-Cookie`.
    pub fn append_header(&self, name: HeaderName, value: HeaderValue) {
        self.write_header(name, value, false);
    }

    fn write_header(&self, name: HeaderName, value: HeaderValue, replaces: bool) {
        let header = Header {
            name,
            value,
            replaces,
        };
        self.write(Note::Header(Box::new(header)));
    }

    /// Gives `hook` the last word on the headers of the HTTP response, whatever that turns out to be:
    /// a page, an error page, a redirect, a cancel or a plain error. Without one it never runs.
    ///
    /// The hook that was added last runs first. A retry forgets those of the attempt before. The
    /// request owns the hook, which should not hold a clone of it.
    ///
    /// ```
    /// use tower_nav::{Html, Route};
    ///
    /// let basket = Route::show(|_| Html::text("Your basket")).before(async |nav| {
    ///     nav.on_response(|response| response.make_private());
    ///     Ok(())
    /// });
    /// ```
    pub fn on_response(
        &self,
        hook: impl Fn(&mut ResponseHead<'_>) + MaybeSend + MaybeSync + 'static,
    ) {
        self.write(Note::OnResponse(Arc::new(hook)));
    }

    /// Says that the response depends on who the visitor is, and so keeps it out of shared caches.
    ///
    /// No retry or failure undoes this. It also holds for the navigation that this request was
    /// [detached](Self::detach) from, and for that of a step which has given it to another router.
    pub fn make_private(&self) {
        self.navigation.is_private.store(true, Relaxed);
        for original in self.input().originals.iter().filter_map(Weak::upgrade) {
            original.is_private.store(true, Relaxed);
        }
    }

    /// Whether [`make_private`](Self::make_private) has been called. A cache keeps this with a result,
    /// to say so again in each navigation that uses it.
    pub fn is_private(&self) -> bool {
        self.navigation.is_private.load(Relaxed)
    }

    /// The headers that steps have set for the response so far. No [hook](Self::on_response) has run yet.
    pub fn response_headers(&self) -> HeaderMap {
        let written = self.notes(Kind::Head, |_, note| match note {
            Note::Header(header) => Some(Header::clone(header)),
            _ => None,
        });
        let mut map = HeaderMap::new();
        for header in written.into_iter().rev() {
            if header.replaces {
                map.remove(&header.name);
            }
            headers::append(&mut map, header.name, header.value);
        }
        map
    }

    /// Lets a failure be cached if what made a page of it says how: in the page's `headers`, or
    /// through the request since the failure.
    pub(crate) fn accept_caching_of(&self, headers: &HeaderMap) {
        let is_written = self.last_note(Kind::Head, |_, note| match note {
            Note::Header(header) if header.name == CACHE_CONTROL => Some(true),
            Note::FailureCaching { .. } => Some(false),
            _ => None,
        });
        if is_written == Some(true) || headers.contains_key(CACHE_CONTROL) {
            self.write(Note::FailureCaching { is_allowed: true });
        }
    }

    /// Makes `headers` final.
    pub(crate) fn settle(&self, ending: Ending, headers: &mut HeaderMap) {
        let (mut has_cookies, mut has_outer_headers) = (false, false);
        let hooks = self.notes(Kind::Head, |by, note| {
            match note {
                Note::OnResponse(hook) => return Some(hook.clone()),
                Note::Header(header) if header.name == SET_COOKIE => has_cookies = true,
                Note::Header(_) => has_outer_headers |= by.part == Part::Wrap,
                _ => {}
            }
            None
        });
        if has_cookies {
            restore_cookies(&self.response_headers(), headers);
        }
        if has_outer_headers {
            self.add_late_headers(headers);
        }
        self.narrow_caching(ending, headers);
        let mut head = ResponseHead {
            nav: self,
            ending,
            headers,
        };
        for hook in hooks {
            contain_hook(|| hook(&mut head));
        }
    }

    /// Keeps a failure out of all caches, and what is private out of shared ones.
    pub(crate) fn narrow_caching(&self, ending: Ending, headers: &mut HeaderMap) {
        let has_failed = self.last_note(Kind::Head, |_, note| match note {
            Note::FailureCaching { is_allowed } => Some(!is_allowed),
            _ => None,
        });
        if (has_failed == Some(true) || ending.is_failure()) && caching::is_invited(headers) {
            caching::forbid_storing(headers);
        }
        if self.is_private() {
            caching::make_private(ending, headers);
        }
    }

    /// Those that layers around the router have set since they called it, and that its outcome so lacks.
    fn add_late_headers(&self, headers: &mut HeaderMap) {
        let late = self.read(|view| {
            let pass = view.log.on(Topic::All(Kind::Pass)).next();
            let ids = view.log.on(Topic::All(Kind::Head));
            let notes = view.of(ids.take_while(|it| Some(*it) > pass));
            Vec::from_iter(notes.filter_map(|(by, note)| match note {
                Note::Header(it) if by.part == Part::Wrap && it.name != SET_COOKIE => {
                    Some(Header::clone(it))
                }
                _ => None,
            }))
        });
        for Header {
            name,
            value,
            replaces,
        } in late.into_iter().rev()
        {
            if replaces {
                headers.remove(&name);
            }
            if !headers.get_all(&name).iter().any(|it| it == value) {
                headers::append(headers, name, value);
            }
        }
    }
}

/// A layer around the router can answer in its place, but the cookies that steps set must go out.
fn restore_cookies(set: &HeaderMap, headers: &mut HeaderMap) {
    let (set, own) = (set.get_all(SET_COOKIE), headers.get_all(SET_COOKIE));
    if set == own {
        return;
    }
    let present: HashSet<_> = own.iter().map(HeaderValue::as_bytes).collect();
    let missing = set.iter().filter(|it| !present.contains(it.as_bytes()));
    let cookies: Vec<_> = missing.chain(&own).cloned().collect();
    headers.remove(SET_COOKIE);
    for cookie in cookies {
        headers.append(SET_COOKIE, cookie);
    }
}
