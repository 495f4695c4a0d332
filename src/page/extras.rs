//! All of a page but its view, and how that of two pages is merged.

use http::StatusCode;

use super::Page;
use super::finished::SharedFinished;
use super::live::CloneView;
use super::meta_tag::MetaTag;
use super::slots::SlotView;
use crate::headers::Headers;
use crate::platform::AnyArc;

pub(crate) struct Extras<V> {
    pub(crate) title: Option<String>,
    pub(crate) meta: Vec<MetaTag>,
    pub(crate) body_class: String,
    pub(crate) status: Option<StatusCode>,
    pub(crate) headers: Headers,
    pub(crate) layout_data: Vec<AnyArc>,
    pub(crate) slots: Vec<SlotView<V>>,
    /// The JSON that a server embeds.
    #[cfg(feature = "serde")]
    pub(crate) hand_off: Option<String>,
    /// For a served page, which is inside its layouts already: the rest that its document said.
    pub(crate) whole: Option<AnyArc>,
    pub(super) finished: Option<SharedFinished<V>>,
}

impl<V> Default for Extras<V> {
    fn default() -> Self {
        Self {
            title: None,
            meta: Vec::new(),
            body_class: String::new(),
            status: None,
            headers: Headers::default(),
            layout_data: Vec::new(),
            slots: Vec::new(),
            #[cfg(feature = "serde")]
            hand_off: None,
            whole: None,
            finished: None,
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
    /// A client needs views to be `Clone`. The router does not, and so is told how.
    pub(super) fn clone_with(&self, clone: CloneView<V>) -> Self {
        let extras = self.extras.as_ref().map(|it| Extras {
            title: it.title.clone(),
            meta: it.meta.clone(),
            body_class: it.body_class.clone(),
            status: it.status,
            headers: it.headers.clone(),
            layout_data: it.layout_data.clone(),
            slots: it.slots.iter().map(|slot| slot.clone_with(clone)).collect(),
            #[cfg(feature = "serde")]
            hand_off: it.hand_off.clone(),
            whole: it.whole.clone(),
            finished: it.finished.clone(),
        });
        let (view, extras) = (clone(&self.view), extras.map(Box::new));
        Self { view, extras }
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
        own.add_body_class(&other.body_class);
        let later = std::mem::replace(&mut own.layout_data, other.layout_data);
        own.layout_data.extend(later);
        own.slots
            .extend(other.slots.into_iter().map(|it| SlotView { level, ..it }));
    }
}
