//! The message that a client's navigation has sent, until the layer passes it on.

use std::sync::{Arc, Mutex};

use tower_nav::NavigationRequest;

use super::message::Letter;
use crate::util::lock;

/// Typed data, so that it comes along with a preloaded fetch. It can be taken only once, since a
/// client also repeats the data of a kept layout's fetch.
#[derive(Clone)]
struct Outbox(Arc<Mutex<Option<Letter>>>);

pub(super) fn put(nav: &NavigationRequest, letter: Letter) {
    nav.insert(Outbox(Arc::new(Mutex::new(Some(letter)))));
}

pub(super) fn take(nav: &NavigationRequest) -> Option<Letter> {
    lock(&nav.get_optional::<Outbox>()?.0).take()
}

/// Whether it is that of a kept layout's fetch, from an earlier navigation.
pub(super) fn is_spent(nav: &NavigationRequest) -> bool {
    nav.get_optional()
        .is_some_and(|Outbox(letter)| lock(&letter).is_none())
}
