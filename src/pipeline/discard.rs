//! What a failure takes out of the response. Every way in which one can become a page is here.
//!
//! Typed data, cookies and response hooks always stay. A retry is no failure of the navigation: it
//! forgets the attempt before it, cookies and all.

use super::plan::Plan;
use crate::page::Page;
use crate::request::{NavigationRequest, Note, StepId};

/// For an error page that is shown inside `visible` levels. It has nothing of the other levels but
/// the headers of scopes, such as the `WWW-Authenticate` of a guard that refuses.
pub(super) fn for_error_page<V: 'static>(plan: &Plan<V>, nav: &NavigationRequest, visible: u16) {
    levels(plan, &nav.at(StepId::default()), visible);
}

/// For the error of a layer around the router, which may have cut the route short.
pub(crate) fn for_failure_outside<V: 'static>(nav: &NavigationRequest) {
    if let Ok(plan) = Plan::<V>::of(nav) {
        for_error_page(plan, nav, plan.route_level());
    }
}

/// For the page that a layer has given, if what is inside the layer failed or was cut short.
#[cold]
pub(super) fn for_page_of_layer<V: 'static>(
    plan: &Plan<V>,
    layer: &NavigationRequest,
    page: &Page<V>,
) {
    let visible = plan.visible_levels(layer, layer.step().level());
    levels(plan, layer, visible.min(plan.route_level()));
    if let Some(extras) = &page.extras {
        layer.accept_caching_of(&extras.headers.map);
    }
}

/// Discards the levels from `visible` inward, as far as they are inside the step that has `nav`.
pub(super) fn levels<V: 'static>(plan: &Plan<V>, nav: &NavigationRequest, visible: u16) {
    let is_from =
        |level| move |by: StepId| by.level() >= level && by.position() > nav.step().position();
    nav.journal()
        .discard(&is_from(visible), &is_from(plan.route_level()));
    nav.write(Note::Failed);
}

/// For a slot or an optional layout whose failure stays inside it.
pub(super) fn for_contained(nav: &NavigationRequest) {
    let is_own = |by: StepId| by.is_same_part(nav.step());
    nav.journal().discard(&is_own, &is_own);
}

/// Discards what a slot or a layout's fetch meant for the page, if it is dropped before it succeeds.
/// Its level can still be shown, around an error page.
pub(super) struct Unfinished<'a>(pub(super) &'a NavigationRequest);

impl Unfinished<'_> {
    pub(super) fn succeed(self) {
        std::mem::forget(self);
    }
}

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        // A preload's fetches go on in the navigation that takes them over.
        if !self.0.mode().is_preload() {
            let is_own = |by: StepId| by.is_same_part(self.0.step());
            self.0.journal().discard(&is_own, &|_| false);
        }
    }
}
