//! Messages in a navigator.

use std::sync::{Arc, Mutex};

use tower_nav::{Cause, Ending, MaybeSend, MaybeSync, NavigationRequest, Navigator};

use super::{Flash, cookie, outbox};
use crate::platform::{document_cookies, set_document_cookie};
use crate::util::{is_served, lock};

/// The `Arc` tells a message from an equal one that was sent while it was on its way to the screen.
#[derive(Default)]
struct Mailbox(Mutex<Option<Arc<Flash>>>);

impl Mailbox {
    fn put(&self, flash: Flash) {
        *lock(&self.0) = Some(Arc::new(flash));
    }
}

/// Typed data of a submission, whose action can outlive it, and so cannot use the outbox.
#[derive(Clone)]
struct Direct(Arc<Mailbox>);

pub(super) fn send(nav: &NavigationRequest, flash: Flash) {
    match nav.get() {
        Ok(Direct(mailbox)) => mailbox.put(flash),
        Err(_) => outbox::put(nav, flash),
    }
}

pub(super) fn deliver<V>(navigator: &Navigator<V>, flash: Flash)
where
    V: Clone + MaybeSend + MaybeSync + 'static,
{
    navigator.local::<Mailbox>().put(flash);
}

/// The message that is waiting. It stays there until this navigation's page is displayed.
pub(super) fn begin<V>(nav: &NavigationRequest) -> Option<Flash>
where
    V: Clone + MaybeSend + MaybeSync + 'static,
{
    let navigator = nav.get::<Navigator<V>>().ok()?;
    if nav.cause() == Cause::Preload {
        return None;
    }
    let mailbox = navigator.local::<Mailbox>();
    if is_served(nav) {
        // The server puts it in the page.
        let waiting = lock(&mailbox.0).take();
        waiting.iter().for_each(|flash| put_in_cookie(flash));
    } else if let Some(flash) = in_cookie() {
        set_document_cookie(cookie::CLEAR);
        mailbox.put(flash);
    }
    if nav.cause() == Cause::Submit {
        nav.insert(Direct(mailbox.clone()));
    }
    let waiting = lock(&mailbox.0).clone();
    let (own, shown) = (nav.clone(), waiting.clone());
    nav.on_finish(move |ending| {
        if let (Ending::Page(_), Some(shown)) = (ending, shown)
            && Flash::received(&own).is_some()
        {
            lock(&mailbox.0).take_if(|waiting| Arc::ptr_eq(waiting, &shown));
        }
        if let Some(sent) = outbox::take(&own).filter(|_| ending != Ending::Dropped) {
            deliver(&navigator, sent);
        }
    });
    waiting.as_deref().cloned()
}

pub(super) fn in_cookie() -> Option<Flash> {
    cookie::find(document_cookies()?.as_bytes())
}

/// A message that is there already is the later one.
pub(super) fn put_in_cookie(flash: &Flash) {
    if in_cookie().is_none() {
        set_document_cookie(&cookie::set(flash));
    }
}
