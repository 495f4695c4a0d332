//! Handing the end of a navigation to whoever asked for it.

use std::sync::Arc;

use super::{Finish, Scene};
use crate::page::Name;
use crate::platform::Lock;
use crate::platform::used::{Fills, List, Maybe, Slots};
use crate::step::erase::Running;
use crate::{Ending, MaybeSend, NavigationError, Outcome, Page, Redirect};

pub(super) enum Concluded<V> {
    /// The folded page and, for a client, what it needs to fold it again.
    Page(Page<V>, Option<Remainder<V>>),
    Redirect(Redirect),
    Cancelled,
    Failed(NavigationError),
}

/// What can still change on a page that a client displays.
pub(crate) struct Remainder<V> {
    /// There is none for a page without slots.
    pub(crate) scene: Maybe<Fills, Scene<V>>,
    pub(crate) deferred: List<Slots, Deferred<V>>,
}

impl<V> Default for Remainder<V> {
    fn default() -> Self {
        let (scene, deferred) = Default::default();
        Self { scene, deferred }
    }
}

/// A slot that is still running when its page is ready.
pub(crate) struct Deferred<V> {
    pub(crate) name: Name,
    pub(crate) level: u16,
    pub(crate) running: Running<Option<Page<V>>>,
}

/// A page's navigation, which has not ended until a client commits it or drops this.
pub(crate) struct Arrival<V: 'static> {
    pub(crate) remainder: Remainder<V>,
    pub(crate) finish: Finish<V>,
}

impl<V> Arrival<V> {
    pub(crate) fn take(page: &mut Page<V>) -> Option<Self> {
        let arrival = page.extras.as_mut()?.arrival.take()?.take()?;
        arrival.downcast().ok().map(|arrival| *arrival)
    }
}

pub(super) fn deliver<V: MaybeSend + 'static>(
    mut finish: Finish<V>,
    concluded: Concluded<V>,
) -> Result<Outcome<V>, NavigationError> {
    let result = match concluded {
        Concluded::Page(mut page, for_client) => {
            let nav = finish.request();
            page.default_headers(nav.response_headers());
            #[cfg(feature = "serde")]
            if let Some(hand_off) = nav.http().and_then(|_| nav.write_hand_off()) {
                page.extras_mut().hand_off = Some(hand_off);
            }
            if let Some(remainder) = for_client {
                let arrival = Box::new(Arrival { remainder, finish });
                page.extras_mut().arrival = Some(Arc::new(Lock::new(Some(arrival))));
                return Ok(Outcome::Page(page));
            }
            Ok(Outcome::Page(page))
        }
        Concluded::Redirect(redirect) => Ok(Outcome::Redirect(redirect)),
        Concluded::Cancelled => Ok(Outcome::Cancelled),
        Concluded::Failed(error) => Err(error),
    };
    finish.set_ending(match &result {
        Ok(outcome) => outcome.ending(),
        Err(error) => Ending::Failed(error.status()),
    });
    result
}
