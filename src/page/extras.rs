//! All of a page but its view, and how that of two pages is merged.

use std::borrow::Cow;

use http::{HeaderMap, StatusCode};

use super::Page;
use super::distinct::Distinct;
use super::head::{Direction, HeadLink};
use super::meta_tag::MetaTag;
use super::slots::SlotView;
use super::unplaced::Unread;
use crate::headers::add_defaults;
use crate::platform::{AnyArc, is_same_type};
use crate::request::Depth;

#[derive(Clone)]
pub(crate) struct Extras<V> {
    pub(crate) title: Option<String>,
    pub(crate) meta: Distinct<MetaTag>,
    /// Those of outer layouts first.
    pub(crate) links: Distinct<HeadLink>,
    pub(crate) lang: Option<Cow<'static, str>>,
    pub(crate) dir: Option<Direction>,
    pub(crate) body_class: String,
    pub(crate) status: Option<StatusCode>,
    pub(crate) headers: HeaderMap,
    pub(crate) layout_data: Vec<AnyArc>,
    pub(crate) slots: Vec<SlotView<V>>,
    /// Whether its own view has places for slots.
    pub(crate) places_slots: bool,
    /// Of the slots, while a document shell has the page.
    pub(super) unread: Option<Unread>,
    /// The JSON that a server embeds, escaped for a `<script>`.
    #[cfg(feature = "serde")]
    pub(crate) hand_off: Option<String>,
    /// Whether a client has it from its server, inside its layouts.
    pub(crate) is_served: bool,
    #[cfg(feature = "server")]
    pub(crate) foreign: Option<super::foreign::Foreign>,
    pub(crate) ticket: Option<Ticket>,
}

/// Tells a client which page it has been given, since a layer around the router can choose among
/// several, or make its own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Ticket(pub(crate) usize);

impl<V> Default for Extras<V> {
    fn default() -> Self {
        Self {
            title: None,
            meta: Distinct::default(),
            links: Distinct::default(),
            lang: None,
            dir: None,
            body_class: String::new(),
            status: None,
            headers: HeaderMap::new(),
            layout_data: Vec::new(),
            slots: Vec::new(),
            places_slots: false,
            unread: None,
            #[cfg(feature = "serde")]
            hand_off: None,
            is_served: false,
            #[cfg(feature = "server")]
            foreign: None,
            ticket: None,
        }
    }
}

impl<V> Extras<V> {
    pub(super) fn add_body_class(&mut self, class: &str) {
        if !self.body_class.is_empty() && !class.is_empty() {
            self.body_class.push(' ');
        }
        self.body_class.push_str(class);
    }
}

impl<V> Page<V> {
    pub(crate) fn replace_layout_data(&mut self, value: AnyArc) {
        let values = &mut self.extras_mut().layout_data;
        values.retain(|old| !is_same_type(old, &value));
        values.push(value);
    }

    /// Puts what a layout or a slot at `depth` set behind what the page set.
    pub(crate) fn absorb(&mut self, other: Option<Box<Extras<V>>>, depth: Depth) {
        let Some(other) = other else { return };
        let own = self.extras_mut();
        add_defaults(&mut own.headers, other.headers);
        own.title = own.title.take().or(other.title);
        own.status = own.status.or(other.status);
        own.meta.add_all(other.meta);
        let later = std::mem::replace(&mut own.links, other.links);
        own.links.add_all(later);
        own.lang = own.lang.take().or(other.lang);
        own.dir = own.dir.or(other.dir);
        own.add_body_class(&other.body_class);
        let later = std::mem::replace(&mut own.layout_data, other.layout_data);
        own.layout_data.extend(later);
        own.slots
            .extend(other.slots.into_iter().map(|it| SlotView { depth, ..it }));
    }
}
