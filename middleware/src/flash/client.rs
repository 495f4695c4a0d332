//! Messages in a navigator.

use std::sync::{Arc, Mutex};

use tower_nav::{ActionEnding, Cause, Ending, MaybeSend, MaybeSync, NavigationRequest, Navigator};

use super::message::Letter;
use super::{Flash, cookie, outbox};
use crate::platform::{document_cookies, set_document_cookie};
use crate::util::{is_served, lock};

/// The `Arc` tells a message from an equal one that was sent while it was on its way to the screen.
#[derive(Default)]
struct Mailbox(Mutex<Option<Arc<Letter>>>);

impl Mailbox {
    fn put(&self, letter: Letter) {
        *lock(&self.0) = Some(Arc::new(letter));
    }
}

/// Typed data of a submission, whose action can outlive it, and so cannot use the outbox.
#[derive(Clone)]
struct Direct(Arc<Mailbox>);

pub(super) fn send(nav: &NavigationRequest, letter: Letter) {
    match nav.get() {
        Ok(Direct(mailbox)) => nav.after_action(move |ending| {
            if ending != ActionEnding::Undone {
                mailbox.put(letter);
            }
        }),
        Err(_) => outbox::put(nav, letter),
    }
}

pub(super) fn deliver<V>(navigator: &Navigator<V>, letter: Letter)
where
    V: Clone + MaybeSend + MaybeSync + 'static,
{
    navigator.local::<Mailbox>().put(letter);
}

/// The message that is waiting. It stays there until this navigation's page is displayed.
pub(super) fn begin<V>(nav: &NavigationRequest) -> Option<Flash>
where
    V: Clone + MaybeSend + MaybeSync + 'static,
{
    let navigator = nav.get_optional::<Navigator<V>>()?;
    if nav.cause() == Cause::Preload {
        return None;
    }
    let mailbox = navigator.local::<Mailbox>();
    if is_served(nav) {
        // The server puts it in the page.
        let waiting = lock(&mailbox.0).take();
        waiting.iter().for_each(|it| put_in_cookie(&it.flash));
    } else if let Some(flash) = in_cookie() {
        set_document_cookie(cookie::CLEAR);
        mailbox.put(Letter::new(flash, false));
    }
    if nav.cause() == Cause::Submit {
        nav.insert(Direct(mailbox.clone()));
    }
    let waiting = lock(&mailbox.0).clone();
    let (own, shown) = (nav.clone(), waiting.clone());
    nav.on_finish(move |ending| {
        if let Some(sent) = outbox::take(&own).filter(|_| ending != Ending::Dropped) {
            mailbox.put(sent);
        }
        let Some(letter) = lock(&mailbox.0).clone() else {
            return;
        };
        let is_shown = match ending {
            Ending::Page(_) if shown.is_some_and(|it| Arc::ptr_eq(&it, &letter)) => {
                Flash::received(&own).is_some()
            }
            Ending::Page(_) => letter.is_shown_by(&own),
            Ending::Cancelled | Ending::Failed(_) if letter.is_urgent => {
                show_on_displayed(&navigator, &letter.flash)
            }
            _ => false,
        };
        lock(&mailbox.0).take_if(|waiting| is_shown && Arc::ptr_eq(waiting, &letter));
    });
    waiting.map(|it| it.flash.clone())
}

/// False if there is no page whose layouts can be shown again.
fn show_on_displayed<V>(navigator: &Navigator<V>, flash: &Flash) -> bool
where
    V: Clone + MaybeSend + MaybeSync + 'static,
{
    let can_show = navigator.state().page().is_some_and(|it| !it.is_served());
    if can_show {
        navigator.set_layout_data(Some(flash.clone()));
    }
    can_show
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
