//! Making the page that a router yields out of the one that a show gave.

use tower::BoxError;

use super::plan::Plan;
use crate::page::{Assembled, CloneView, LivePage, Outcome, Page, PageParts, Routed};
#[cfg(feature = "serde")]
use crate::request::HandOffMode;
use crate::request::{Finish, NavigationRequest, Note};

/// Whether there is nothing to put around the page, add to it, or keep of it. This is only a short cut.
pub(super) fn is_needless<V>(plan: &Plan<V>, nav: &NavigationRequest, page: &Page<V>) -> bool {
    plan.layouts.is_none()
        && page.extras.as_ref().is_none_or(|it| it.slots.is_empty())
        && nav.journal().is_empty()
        && nav.client().is_none()
        && !nav.mode().runs_action
        && nav
            .matched()
            .is_some_and(|it| it.table.settings.config.is_empty())
}

/// For the page that the steps gave.
pub(super) fn shown<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    shown: Page<V>,
    parts: &mut PageParts<V>,
) -> Result<Assembled<V>, BoxError> {
    let assembled = page(plan, nav, shown, parts)?;
    nav.check_answer(assembled.0.status())?;
    Ok(assembled)
}

/// If a layout fails, `parts` is left as the error page needs it.
pub(super) fn page<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    mut page: Page<V>,
    parts: &mut PageParts<V>,
) -> Result<Assembled<V>, BoxError> {
    add_notes(nav, &mut page);
    for slot in std::mem::take(&mut parts.unplaced) {
        if slot.level < parts.visible {
            page.extras_mut().slots.push(slot);
        }
    }
    if let Some(slots) = &plan.slot_code {
        (slots.fill)(nav, &mut page, parts);
    }
    let mut live = open_views(plan, nav, &mut page, parts)?;
    page = fold(nav, page, parts)?;
    if let Some(live) = &mut live {
        live.deferred = std::mem::take(&mut parts.deferred);
    }

    // A server does this when its document shell has had the page.
    if nav.client().is_some() && nav.mode().marks_regions {
        page.warn_of_slots(nav);
    }

    #[cfg(feature = "serde")]
    if let HandOffMode::Write(write) = nav.mode().hand_off
        && let Some(hand_off) = write(nav)
    {
        page.extras_mut().hand_off = Some(hand_off);
    }
    Ok((page, live))
}

/// Puts the slots where the page's own show has asked for them, the layouts around it, and the steps'
/// headers behind its own. A client does this again whenever the page changes.
fn fold<V: 'static>(
    nav: &NavigationRequest,
    mut page: Page<V>,
    parts: &mut PageParts<V>,
) -> Result<Page<V>, BoxError> {
    if let Some(place) = page.extras.as_ref().and_then(|it| it.place_slots) {
        place(&mut page);
    }
    if let Some(layouts) = &Plan::<V>::of(nav)?.layouts {
        page = (layouts.fold)(nav, page, parts)?;
    }
    let headers = nav.journal().headers();
    if !headers.map.is_empty() {
        page.extras_mut().headers.add_defaults(headers);
    }
    Ok(page)
}

/// Makes the headers final, unless an adapter is going to.
pub(super) fn settle<V>(Finish { nav, ending, .. }: &Finish, routed: &mut Routed<V>) {
    if let Some(settle) = nav.mode().settle
        && let Ok(Some(headers)) = routed.as_mut().map(Outcome::headers_mut)
    {
        settle(nav, *ending, headers);
    }
}

/// How to copy a view, if the page is for a client. One from a router that a step calls, with another
/// type of view, is not.
pub(super) fn client_clone<V: 'static>(nav: &NavigationRequest) -> Option<CloneView<V>> {
    nav.client()?.clone_view.downcast_ref().copied()
}

/// Gives the page the layout data that steps set, and their status unless it has its own.
fn add_notes<V>(nav: &NavigationRequest, page: &mut Page<V>) {
    let own_status = page.extras.as_ref().and_then(|extras| extras.status);
    nav.journal().read(|journal| {
        for (_, note) in &journal.notes {
            match note {
                Note::LayoutData(value) => page.extras_mut().layout_data.push(value.clone()),
                Note::Status(status) => page.extras_mut().status = own_status.or(Some(*status)),
                Note::PlacesSlots(place) => page.extras_mut().place_slots = Some(*place),
                _ => {}
            }
        }
    });
}

/// Renders the active views. For a client, keeps a copy of a page with views, deferred slots or layouts.
fn open_views<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    page: &mut Page<V>,
    parts: &mut PageParts<V>,
) -> Result<Option<Box<LivePage<V>>>, BoxError> {
    let for_views = page.all_views().next().map(|(_, views)| views.live_code);
    let slots = plan
        .slot_code
        .as_ref()
        .filter(|_| !parts.deferred.is_empty());
    let for_deferred = slots.map(|it| it.live_code);
    let layouts = plan.layouts.as_ref().filter(|_| !page.is_served());
    let for_layouts = nav.client().and(layouts).map(|it| it.live_code);
    let Some(code) = for_views.or(for_deferred).or(for_layouts) else {
        return Ok(None);
    };
    let code = code();
    (code.open_views)(nav, page).inspect_err(|_| {
        parts.unplaced = std::mem::take(&mut page.extras_mut().slots);
    })?;
    Ok(client_clone(nav).map(|clone_view| {
        Box::new(LivePage {
            unfolded: (code.copy)(page, clone_view),
            code,
            nav: nav.clone(),
            visible: parts.visible,
            deferred: Vec::new(),
            redirect: None,
            has_carried_views: false,
            has_idle_work: for_views.is_some(),
            clone_view,
            fold,
            log: Plan::<V>::log_for,
        })
    }))
}
