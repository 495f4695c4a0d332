//! Settling a response's headers, once it is known how the navigation ended.

use std::sync::Arc;

use http::header::{CACHE_CONTROL, SET_COOKIE};
use http::{HeaderMap, HeaderValue};

use super::note::Note;
use super::{NavigationRequest, caching};
use crate::error::Ending;
use crate::error::panic::contain_hook;
use crate::platform::{MaybeSend, MaybeSync, dyn_shared, opaque_debug};

pub(crate) type ResponseHook = dyn_shared!(Fn(&mut ResponseHead<'_>));

/// A response that is about to be sent, as a [hook](NavigationRequest::on_response) sees it.
pub struct ResponseHead<'a> {
    nav: &'a NavigationRequest,
    ending: Ending,
    headers: &'a mut HeaderMap,
    /// As pointers, so that a layer which runs on both sides does not add this code to a download.
    make_private: fn(&mut HeaderMap),
    forbid_storing: fn(&mut HeaderMap),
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

    /// Keeps the response out of shared caches. The visitor's own cache keeps it as long as before.
    pub fn make_private(&mut self) {
        (self.make_private)(self.headers);
    }

    /// Keeps the response out of every cache.
    pub fn forbid_storing(&mut self) {
        (self.forbid_storing)(self.headers);
    }
}

impl NavigationRequest {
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

    /// A failure is not cached as its route's pages are, unless what made a page of it says so: in
    /// the page's `headers`, or through the request since the failure.
    pub(crate) fn accept_caching_of(&self, headers: &HeaderMap) {
        let is_written = self.journal().find_last(|_, note| match note {
            Note::Header(header) if header.name == CACHE_CONTROL => Some(true),
            Note::Failed => Some(false),
            _ => None,
        });
        if is_written == Some(true) || headers.keys().any(|name| name == CACHE_CONTROL) {
            self.journal()
                .forget(&|_, note| matches!(note, Note::Failed));
        }
    }
}

/// Makes `headers` final.
#[inline]
pub(crate) fn settle(nav: &NavigationRequest, ending: Ending, headers: &mut HeaderMap) {
    if !nav.journal().is_empty() {
        apply_notes(nav, ending, headers);
    }
}

fn apply_notes(nav: &NavigationRequest, ending: Ending, headers: &mut HeaderMap) {
    let (mut hooks, mut has_failed, mut has_cookies) = (Vec::new(), ending.is_failure(), false);
    for (_, note) in &nav.journal().lock().notes {
        match note {
            Note::OnResponse(hook) => hooks.push(hook.clone()),
            Note::Failed => has_failed = true,
            Note::Header(header) => has_cookies |= header.name == SET_COOKIE,
            _ => {}
        }
    }
    if has_cookies {
        restore_cookies(nav, headers);
    }
    if has_failed && caching::is_invited(headers) {
        caching::forbid_storing(headers);
    }
    let mut head = ResponseHead {
        nav,
        ending,
        headers,
        make_private: caching::make_private,
        forbid_storing: caching::forbid_storing,
    };
    for hook in hooks.iter().rev() {
        contain_hook(|| hook(&mut head));
    }
}

/// A layer around the router can answer in its place, but the cookies that steps set must go out.
fn restore_cookies(nav: &NavigationRequest, headers: &mut HeaderMap) {
    let (set, own) = (nav.journal().headers().map, headers.get_all(SET_COOKIE));
    let is_missing = |cookie: &&HeaderValue| own.iter().all(|it| it != *cookie);
    let missing = set.get_all(SET_COOKIE).iter().filter(is_missing);
    let cookies: Vec<_> = missing.chain(&own).cloned().collect();
    headers.remove(SET_COOKIE);
    for cookie in cookies {
        headers.append(SET_COOKIE, cookie);
    }
}
