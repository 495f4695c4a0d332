use std::sync::Arc;

use super::Page;
use super::live::LivePage;
use crate::platform::{Lock, MaybeSend, dyn_send};
use crate::request::Finish;

/// A client's navigation, once it has a page. It ends when that page is displayed, or dropped.
///
/// It travels in the page, since a layer around the router can choose which page to give.
pub(crate) struct Finished<V> {
    pub(crate) live: Option<Box<LivePage<V>>>,
    pub(crate) finish: Finish,
}

/// Behind a closure, so that a page is `Sync` if its view is.
pub(super) type SharedFinished<V> = Arc<Lock<Option<Box<dyn_send!(FnOnce() -> Finished<V>)>>>>;

impl<V: MaybeSend + 'static> Finished<V> {
    pub(crate) fn attach_to(self, mut page: Page<V>) -> Page<V> {
        page.extras_mut().finished = Some(Arc::new(Lock::new(Some(Box::new(|| self)))));
        page
    }

    pub(crate) fn take_from(page: &mut Page<V>) -> Option<Self> {
        Some(page.extras.as_mut()?.finished.take()?.take()?())
    }
}
