//! What a page is put together from.

use tower::BoxError;

use super::slots::SlotView;
use super::{Name, Page};
use crate::platform::BoxFuture;
use crate::request::NavigationRequest;

/// What goes with a page into its layouts.
pub(crate) struct PageParts<V> {
    /// How many levels, from the root, the page is shown inside.
    pub(crate) visible: u16,
    /// The slots that were left when a layout failed, for the error page.
    pub(crate) unplaced: Vec<SlotView<V>>,
    pub(crate) deferred: Vec<DeferredSlot<V>>,
}

impl<V> PageParts<V> {
    pub(crate) fn new(visible: u16) -> Self {
        Self {
            visible,
            unplaced: Vec::new(),
            deferred: Vec::new(),
        }
    }
}

/// Folds the layouts around a page. If one fails, the parts are left as the error page needs them.
pub(crate) type Fold<V> =
    fn(&NavigationRequest, Page<V>, &mut PageParts<V>) -> Result<Page<V>, BoxError>;

/// A slot that is still running when its page is ready.
pub(crate) struct DeferredSlot<V> {
    pub(crate) name: Name,
    pub(crate) level: u16,
    pub(crate) running: SlotFuture<V>,
}

/// `None` leaves the slot empty.
pub(crate) type SlotFuture<V> = BoxFuture<'static, Result<Option<Page<V>>, BoxError>>;
