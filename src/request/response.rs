//! What a step can say about the end of a navigation, without having the page.

use std::sync::atomic::Ordering;

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::{NavigationRequest, Note};
use crate::error::panic::contain_hook;
use crate::location::Base;
use crate::platform::used::{Headers, Hooks, IfUsed, Part};
use crate::{Ending, MaybeSend, NavigationError, Redirect};

impl NavigationRequest {
    /// Sets the status of the response, unless the page sets one or the navigation fails.
    pub fn set_status(&self, status: StatusCode) {
        self.write(Note::Status(status));
    }

    /// Sets a header of the response, in place of earlier ones with its name.
    ///
    /// A redirect keeps it. So does an error page, unless it was one of the route's own steps that
    /// set it.
    pub fn set_header(&self, name: HeaderName, value: HeaderValue) {
        Headers::mark_used();
        self.write(Note::Header {
            name,
            value,
            append: false,
        });
    }

    /// Like [`set_header`](Self::set_header), but beside earlier ones. Use this for `Set-Cookie`.
    pub fn append_header(&self, name: HeaderName, value: HeaderValue) {
        Headers::mark_used();
        self.write(Note::Header {
            name,
            value,
            append: true,
        });
    }

    /// Runs `hook` exactly once, however the navigation ends: at once, if it has ended.
    pub fn on_finish(&self, hook: impl FnOnce(Ending) + MaybeSend + 'static) {
        let mut journal = self.journal().lock();
        match self.ending() {
            None => journal.finish_hooks.fill().push(Box::new(hook)),
            Some(ending) => {
                drop(journal);
                hook(ending);
            }
        }
    }

    /// Runs the hooks that are waiting, the last added first.
    pub(crate) fn run_finish_hooks(&self, ending: Ending) {
        if Hooks::is_used() {
            let hooks = self.read(|journal| journal.finish_hooks.edit(std::mem::take));
            for hook in hooks.into_iter().rev() {
                contain_hook(|| hook(ending));
            }
        }
    }

    /// Packed into an atomic, so that a navigation without a journal needs none in order to end.
    #[inline]
    pub(crate) fn set_ending(&self, ending: Ending) {
        let kind = match ending {
            Ending::Page(_) => 1,
            Ending::Redirected(_) => 2,
            Ending::Failed(_) => 3,
            Ending::Cancelled => 4,
            Ending::Dropped => 5,
        };
        let status = ending
            .status()
            .map_or(0, |status| u32::from(status.as_u16()));
        self.shared
            .ending
            .store(kind << 16 | status, Ordering::Release);
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        let packed = self.shared.ending.load(Ordering::Acquire);
        let status = StatusCode::from_u16(packed as u16).ok();
        match packed >> 16 {
            1 => status.map(Ending::Page),
            2 => status.map(Ending::Redirected),
            3 => status.map(Ending::Failed),
            4 => Some(Ending::Cancelled),
            5 => Some(Ending::Dropped),
            _ => None,
        }
    }

    /// Makes a step's redirect whole, and gives it the headers that were set.
    pub(crate) fn resolve_redirect(
        &self,
        redirect: Redirect,
        base: &Base,
    ) -> Result<Redirect, NavigationError> {
        let mut redirect = redirect.resolve(base, self.location())?;
        *redirect.headers_mut() = self.response_headers();
        Ok(redirect)
    }

    #[inline(always)]
    pub(crate) fn response_headers(&self) -> IfUsed<Headers, HeaderMap> {
        IfUsed::derive(|| self.gather_headers())
    }

    fn gather_headers(&self) -> HeaderMap {
        self.read(|journal| {
            let mut headers = HeaderMap::new();
            for (_, note) in &journal.notes {
                if let Note::Header {
                    name,
                    value,
                    append,
                } = note
                {
                    if !append {
                        headers.remove(name);
                    }
                    crate::page::append_header(&mut headers, name.clone(), value.clone());
                }
            }
            headers
        })
    }
}
