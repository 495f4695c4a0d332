use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use web_sys::{Document, Node, Window};

use super::address::Address;
use super::dom;
use super::entries::Entries;
use super::scroll::Scroll;
use super::submit::Busy;
use super::trigger::Trigger;
use crate::location::Location;
use crate::navigator::Entry;

/// What the history, the screen and the listeners share.
///
/// The DOM calls back while it is being changed, so nothing here stays borrowed across a call to it.
pub(super) struct Tab {
    pub(super) window: Window,
    pub(super) document: Document,
    /// The `<html>` element.
    pub(super) html: Node,
    pub(super) address: Address,
    pub(super) entries: Entries,
    pub(super) scroll: Scroll,
    /// The URL of the displayed page. While a new one is being shown, it is still the old one's.
    pub(super) displayed: RefCell<Location>,
    pub(super) trigger: RefCell<Option<Rc<Trigger>>>,
    pub(super) sending: Cell<Vec<Weak<Busy>>>,
    /// The form that the displayed page shows again, since its action has refused it.
    pub(super) refused: RefCell<Option<Node>>,
    /// The element that has been given a `tabindex`, for as long as it has the focus.
    pub(super) lent_focus: Cell<Option<Node>>,
    /// The leave guards have agreed to an external redirect, or have no say in the next unloading.
    pub(super) is_leaving: Cell<bool>,
}

impl Tab {
    pub(super) fn entry(&self, has_moved: bool) -> Entry {
        let index = self.entries.locate(has_moved).index;
        Entry::new(index.into(), self.address.current())
    }

    /// Takes the `tabindex` back from the element that last had it.
    pub(super) fn lend_focus(&self, element: Option<Node>) {
        if let Some(last) = self.lent_focus.replace(element) {
            dom::ask(&last, "removeAttribute", "tabindex");
        }
    }

    /// Left to itself, the browser scrolls at once on Back, when the old page is still displayed.
    pub(super) fn restore_scroll_by_hand(&self, by_hand: bool) {
        let mode = if by_hand { "manual" } else { "auto" };
        // Each change counts towards the browser's limit on writes.
        if dom::text(&self.entries.history, "scrollRestoration") != mode {
            dom::set(&self.entries.history, "scrollRestoration", &mode.into());
        }
    }

    /// The browser can restore a served page's position long before the app has loaded again.
    pub(super) fn hand_back_scroll(&self) {
        self.scroll.store();
        self.restore_scroll_by_hand(false);
    }
}
