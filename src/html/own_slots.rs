//! Slots that a page's own view places. Its show runs beside them, so it can only say where they go.

use std::any::Any;

use super::Html;
use super::regions::safe;
use crate::page::{Page, SlotView};
use crate::request::{NavigationRequest, Note};

impl NavigationRequest {
    /// The place for a slot, for a route's show to put in its own view. The slot's view takes that
    /// place once it is ready, and no layout gets it. If nothing fills the slot, a comment is left.
    ///
    /// ```
    /// use tower_nav::{Html, Route, Slot};
    ///
    /// let book = Route::show(|nav| Html::markup(format!("<h1>Emma</h1>{}", nav.slot("reviews"))))
    ///     .slot("reviews", Slot::fetch(async |_| Ok("Gripping.")).show(|_, it| Html::text(it)));
    /// ```
    ///
    /// A layout uses [`Frame::slot`](crate::Frame::slot).
    pub fn slot(&self, name: &str) -> Html {
        self.write(Note::PlacesSlots);
        Html::markup(placeholder(name))
    }
}

fn placeholder(name: &str) -> String {
    format!("<!--slot:{}-->", safe(name))
}

/// Takes a `Page`, of any view type.
pub(crate) fn place_slots(page: &mut dyn Any) {
    let Some(Page::<Html> {
        view,
        extras: Some(extras),
    }) = page.downcast_mut()
    else {
        return;
    };
    let (markup, slots) = (view.0.to_mut(), &mut extras.slots);
    // A slot's view can have a place for another.
    while let Some((name, place)) = slots.iter().find_map(|slot| {
        let placeholder = placeholder(&slot.name);
        let start = markup.find(&placeholder)?;
        Some((slot.name.clone(), start..start + placeholder.len()))
    }) && let Some((_, view)) = SlotView::take(slots, &name)
    {
        markup.replace_range(place, view.as_str());
    }
}
