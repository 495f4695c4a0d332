use std::cell::{Cell, RefCell};

use web_sys::{Document, Element, Window};

use super::address::Address;
use super::history::Entries;
use super::scroll::Scroll;
use crate::Location;

/// What the history, the screen and the listeners share.
///
/// The DOM calls back while it is being changed, so nothing here stays borrowed across a call to it.
pub(super) struct Tab {
    pub(super) window: Window,
    pub(super) document: Document,
    /// The `<html>` element.
    pub(super) html: Element,
    pub(super) address: Address,
    pub(super) entries: Entries,
    pub(super) scroll: Scroll,
    /// The URL of the displayed page. While a new one is being shown, it is still the old one's.
    pub(super) displayed: RefCell<Location>,
    /// What the visitor has used to navigate since the last page was shown, if anything.
    pub(super) trigger: Cell<Option<Trigger>>,
    /// The leave guards have agreed to an external redirect, and need not be asked again.
    pub(super) is_leaving: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trigger {
    Link,
    Form,
}
