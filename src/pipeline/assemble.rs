//! Making the page that a router yields out of the one that a show gave.

use std::any::Any;
use std::cmp::Reverse;

use tower::BoxError;

use super::plan::{Plan, fetched};
use super::slot::SlotResult;
use crate::error::panic::contain;
use crate::headers::add_defaults;
use crate::html::place_slots;
use crate::html::regions::{Region, mark};
use crate::page::{Page, SlotView};
use crate::request::{Depth, Kind, NavigationRequest, Note, Place};

/// What goes around a page. If a layout fails, this is left as the error page needs it.
pub(super) struct Surroundings<V> {
    /// How many levels, from the root, the page is shown inside.
    pub(super) visible: Depth,
    /// The slots that were left when a layout failed.
    unplaced: Vec<SlotView<V>>,
}

impl<V> Surroundings<V> {
    pub(super) fn new(visible: Depth) -> Self {
        let unplaced = Vec::new();
        Self { visible, unplaced }
    }
}

pub(super) fn assemble<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut page: Page<V>,
    around: &mut Surroundings<V>,
) -> Result<Page<V>, BoxError> {
    if nav.has_notes(Kind::Page) {
        add_notes(nav, &mut page);
    }
    if nav.has_notes(Kind::Slot) || !around.unplaced.is_empty() {
        fill_slots(nav, &mut page, around);
    }
    let rendered = match nav.waiting_client() {
        Some(client) => client.keep(nav, &mut page, around.visible),
        None => page.render_active_views(),
    };
    rendered.inspect_err(|_| around.unplaced = std::mem::take(&mut page.extras_mut().slots))?;
    page = fold_layouts(plan, nav, page, around)?;

    // A server does this when its document shell has had the page.
    if nav.client().is_some() && nav.input().marks_regions {
        page.warn_of_slots(nav);
    }
    // Only a server's document can embed it.
    #[cfg(feature = "serde")]
    if cfg!(feature = "server") {
        super::hand_off::attach(nav, &mut page);
    }
    Ok(page)
}

/// For a client, which does this again whenever its page changes.
pub(crate) fn put_in_layouts<V: 'static>(
    nav: &NavigationRequest,
    page: Page<V>,
    visible: Depth,
) -> Result<Page<V>, BoxError> {
    fold_layouts(Plan::of(nav)?, nav, page, &mut Surroundings::new(visible))
}

/// Gives the page the layout data that steps set, and their status unless it has its own.
fn add_notes<V>(nav: &NavigationRequest, page: &mut Page<V>) {
    let own_status = page.extras.as_ref().and_then(|extras| extras.status);
    for note in nav
        .notes(Kind::Page, |_, note| Some(note.clone()))
        .iter()
        .rev()
    {
        let extras = page.extras_mut();
        match note {
            Note::LayoutData(value) => extras.layout_data.push(value.clone()),
            Note::Status(status) => extras.status = own_status.or(Some(*status)),
            _ => extras.places_slots = true,
        }
    }
}

/// Gives the page what the slots of the visible levels gave.
fn fill_slots<V: 'static>(
    nav: &NavigationRequest,
    page: &mut Page<V>,
    around: &mut Surroundings<V>,
) {
    for slot in std::mem::take(&mut around.unplaced) {
        if slot.depth <= around.visible {
            page.extras_mut().slots.push(slot);
        }
    }
    let mut results = nav.take_slots();
    // In order of precedence, whatever order they began in.
    results.sort_unstable_by_key(|(place, _)| Reverse((place.depth, place.part)));
    for (Place { depth, .. }, result) in results {
        if let Ok(result) = result.downcast::<SlotResult<V>>()
            && depth <= around.visible
        {
            page.fill_slot(result.name, depth, Some(result.page));
        }
    }
}

/// Puts the slots where the page's own show has asked for them, the layouts around it from the inside
/// out, and the steps' headers behind its own.
fn fold_layouts<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut page: Page<V>,
    around: &mut Surroundings<V>,
) -> Result<Page<V>, BoxError> {
    if page.extras.as_ref().is_some_and(|it| it.places_slots) {
        place_slots(&mut page);
    }
    let is_whole = page.is_served() || page.is_foreign();
    let visible = if is_whole { 0 } else { around.visible };
    let layouts = plan.layouts.iter().rev().filter(|it| it.0 <= visible);
    for (index, &(depth, ref layout)) in layouts.enumerate() {
        if index == 0 {
            mark(nav, Region::Content, &mut page.view);
        }
        let fetched = layout.fetch.as_ref().and_then(|_| fetched(nav, depth));
        let data = fetched.as_ref().or(layout.stand_in.as_ref());
        let data = data.map_or(&() as &dyn Any, |it| &**it);
        let nav = nav.inside(depth).moved_to(Place::after_steps(depth));

        let mut no_slots = Vec::new();
        let extras = page.extras.as_mut();
        let slots = extras.map_or(&mut no_slots, |it| &mut it.slots);
        let shown = contain(|| (layout.show)(&nav, data, slots, page.view));
        let shown = shown.inspect_err(|_| {
            (around.visible, around.unplaced) = (depth - 1, std::mem::take(slots));
        })?;
        page.view = shown.view;
        page.absorb(shown.extras, depth);
        mark(&nav, Region::Layout, &mut page.view);
    }
    if nav.has_notes(Kind::Head) {
        add_defaults(&mut page.extras_mut().headers, nav.response_headers());
    }
    Ok(page)
}
