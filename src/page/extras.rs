//! All of a page but its view, and how that of two pages is merged.

use std::sync::Arc;

use http::header::SET_COOKIE;
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use super::{MetaTag, Name, Page, Views};
use crate::platform::used::{Fills, Headers, IfUsed, LayoutData, List, MetaTags};
use crate::platform::{AnyArc, AnyBox, Lock};

/// How many different header names a response can have. A `HeaderMap` panics at some thousands.
pub(crate) const MAX_HEADER_NAMES: usize = 1000;

/// Appends a header, unless the map is already past the limit, for which a server refuses it.
pub(crate) fn append_header(headers: &mut HeaderMap, name: HeaderName, value: HeaderValue) {
    if headers.keys_len() <= MAX_HEADER_NAMES {
        headers.append(name, value);
    }
}

#[derive(Clone)]
pub(crate) struct Extras<V> {
    pub(crate) title: Option<String>,
    pub(crate) meta: List<MetaTags, MetaTag>,
    pub(crate) body_class: String,
    pub(crate) status: Option<StatusCode>,
    pub(crate) headers: IfUsed<Headers, HeaderMap>,
    pub(crate) layout_data: List<LayoutData, AnyArc>,
    pub(crate) slots: List<Fills, Fill<V>>,
    /// The JSON that a server embeds.
    #[cfg(feature = "serde")]
    pub(crate) hand_off: Option<String>,
    /// The `Arrival<V>` that a client takes. If the page is dropped first, that closes its scopes.
    pub(crate) arrival: Option<Arc<Lock<Option<AnyBox>>>>,
}

impl<V> Default for Extras<V> {
    fn default() -> Self {
        Self {
            title: None,
            meta: List::default(),
            body_class: String::new(),
            status: None,
            headers: IfUsed::default(),
            layout_data: List::default(),
            slots: List::default(),
            #[cfg(feature = "serde")]
            hand_off: None,
            arrival: None,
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
    /// Adds the headers whose names this has none of. Cookies always add up, and the page's go last.
    #[inline]
    pub(crate) fn default_headers(&mut self, defaults: IfUsed<Headers, HeaderMap>) {
        let Some(mut defaults) = defaults.into_used().filter(|it| !it.is_empty()) else {
            return;
        };
        self.extras_mut().headers.edit(|own| {
            for name in own.keys().filter(|name| **name != SET_COOKIE) {
                defaults.remove(name);
            }
            for (name, value) in &*own {
                append_header(&mut defaults, name.clone(), value.clone());
            }
            *own = defaults;
        });
    }

    /// Puts what a layout or a slot of `level` set behind what the page set.
    pub(crate) fn absorb(&mut self, other: Option<Box<Extras<V>>>, level: u16) {
        let Some(other) = other else { return };
        let Extras {
            title,
            meta,
            body_class,
            status,
            headers,
            layout_data,
            slots,
            ..
        } = *other;
        self.default_headers(headers);
        let own = self.extras_mut();
        own.title = own.title.take().or(title);
        own.status = own.status.or(status);
        own.meta.edit(|own| {
            for tag in meta.into_used().unwrap_or_default() {
                if own.iter().all(|other| other.name != tag.name) {
                    own.push(tag);
                }
            }
        });
        own.add_body_class(&body_class);
        if let Some(outer) = layout_data.into_used() {
            own.layout_data.edit(|own| drop(own.splice(..0, outer)));
        }
        if let Some(slots) = slots.into_used() {
            let slots = slots.into_iter().map(|fill| Fill { level, ..fill });
            own.slots.edit(|own| own.extend(slots));
        }
    }
}

/// What stands in a slot.
#[derive(Clone)]
pub(crate) struct Fill<V> {
    pub(crate) name: Name,
    /// Who filled it. Of two fills of one slot, the inner one counts.
    pub(crate) level: u16,
    pub(crate) content: Content<V>,
}

impl<V> Fill<V> {
    /// The level of what the page itself fills.
    pub(crate) const PAGE: u16 = u16::MAX;

    pub(crate) fn position(fills: &[Self], name: &str) -> Option<usize> {
        let named = fills
            .iter()
            .enumerate()
            .filter(|(_, fill)| fill.name == name);
        named
            .max_by_key(|(_, fill)| fill.level)
            .map(|(index, _)| index)
    }
}

#[derive(Clone)]
pub(crate) enum Content<V> {
    View(V),
    Views(Views<V>),
}

impl<V> Content<V> {
    pub(super) fn view(&self) -> Option<&V> {
        match self {
            Self::View(view) => Some(view),
            Self::Views(views) => views.active_view(),
        }
    }
}
