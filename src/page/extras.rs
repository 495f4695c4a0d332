//! All of a page but its view, and how that of two pages is merged.

use std::borrow::Cow;

use http::StatusCode;

use super::Page;
use super::finished::SharedFinished;
use super::head::{Direction, HeadLink};
use super::live::CloneView;
use super::meta_tag::MetaTag;
use super::slots::SlotView;
use super::unplaced::Unread;
use crate::headers::Headers;
use crate::platform::{AnyArc, is_same_type};
use crate::request::PlaceSlots;

pub(crate) struct Extras<V> {
    pub(crate) title: Option<String>,
    pub(crate) meta: Vec<MetaTag>,
    /// Those of outer layouts first.
    pub(crate) links: Vec<HeadLink>,
    #[cfg(all(feature = "browser", target_family = "wasm"))]
    pub(crate) link_code: Option<&'static crate::browser::LinkCode>,
    pub(crate) lang: Option<Cow<'static, str>>,
    pub(crate) dir: Option<Direction>,
    pub(crate) body_class: String,
    pub(crate) status: Option<StatusCode>,
    pub(crate) headers: Headers,
    pub(crate) layout_data: Vec<AnyArc>,
    pub(crate) slots: Vec<SlotView<V>>,
    pub(crate) place_slots: Option<PlaceSlots>,
    /// Of the slots, while a document shell has the page.
    pub(super) unread: Option<Unread>,
    /// The JSON that a server embeds, escaped for a `<script>`.
    #[cfg(feature = "serde")]
    pub(crate) hand_off: Option<String>,
    pub(crate) served: Option<Served>,
    pub(super) finished: Option<SharedFinished<V>>,
}

/// A page that a browser has from the server, inside its layouts.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(
    not(all(feature = "browser", target_family = "wasm")),
    expect(dead_code)
)]
pub(crate) enum Served {
    Fetched,
    /// It is the one that the document was loaded with, and has no view to draw.
    Displayed,
}

impl<V> Default for Extras<V> {
    fn default() -> Self {
        Self {
            title: None,
            meta: Vec::new(),
            links: Vec::new(),
            #[cfg(all(feature = "browser", target_family = "wasm"))]
            link_code: None,
            lang: None,
            dir: None,
            body_class: String::new(),
            status: None,
            headers: Headers::default(),
            layout_data: Vec::new(),
            slots: Vec::new(),
            place_slots: None,
            unread: None,
            #[cfg(feature = "serde")]
            hand_off: None,
            served: None,
            finished: None,
        }
    }
}

impl<V> Extras<V> {
    pub(super) fn add_link(&mut self, link: HeadLink) {
        if !self.links.contains(&link) {
            self.links.push(link);
        }
    }

    pub(super) fn add_body_class(&mut self, class: &str) {
        if !self.body_class.is_empty() && !class.is_empty() {
            self.body_class.push(' ');
        }
        self.body_class.push_str(class);
    }
}

impl<V> Page<V> {
    /// A client needs views to be `Clone`. The router does not, and so is told how.
    pub(super) fn clone_with(&self, clone: CloneView<V>) -> Self {
        let extras = self.extras.as_ref().map(|it| Extras {
            title: it.title.clone(),
            meta: it.meta.clone(),
            links: it.links.clone(),
            #[cfg(all(feature = "browser", target_family = "wasm"))]
            link_code: it.link_code,
            lang: it.lang.clone(),
            dir: it.dir,
            body_class: it.body_class.clone(),
            status: it.status,
            headers: it.headers.clone(),
            layout_data: it.layout_data.clone(),
            slots: it.slots.iter().map(|slot| slot.clone_with(clone)).collect(),
            place_slots: it.place_slots,
            unread: it.unread.clone(),
            #[cfg(feature = "serde")]
            hand_off: it.hand_off.clone(),
            served: it.served,
            finished: it.finished.clone(),
        });
        let (view, extras) = (clone(&self.view), extras.map(Box::new));
        Self { view, extras }
    }

    pub(crate) fn replace_layout_data(&mut self, value: AnyArc) {
        let values = &mut self.extras_mut().layout_data;
        values.retain(|old| !is_same_type(old, &value));
        values.push(value);
    }

    /// Puts what a layout or a slot of `level` set behind what the page set.
    pub(crate) fn absorb(&mut self, other: Option<Box<Extras<V>>>, level: u16) {
        let Some(other) = other else { return };
        let own = self.extras_mut();
        own.headers.add_defaults(other.headers);
        own.title = own.title.take().or(other.title);
        own.status = own.status.or(other.status);
        for tag in other.meta {
            if own.meta.iter().all(|it| it.name != tag.name) {
                own.meta.push(tag);
            }
        }
        for link in std::mem::replace(&mut own.links, other.links) {
            own.add_link(link);
        }
        #[cfg(all(feature = "browser", target_family = "wasm"))]
        {
            own.link_code = own.link_code.or(other.link_code);
        }
        own.lang = own.lang.take().or(other.lang);
        own.dir = own.dir.or(other.dir);
        own.add_body_class(&other.body_class);
        let later = std::mem::replace(&mut own.layout_data, other.layout_data);
        own.layout_data.extend(later);
        own.slots
            .extend(other.slots.into_iter().map(|it| SlotView { level, ..it }));
    }
}
