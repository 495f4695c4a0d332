//! Putting the slots into a page, and folding the layouts around it.

use std::any::Any;

use tower::BoxError;

use super::plan::Plan;
use super::slot_task::SlotResult;
use crate::error::panic::contain;
use crate::html::regions::{Region, mark};
use crate::page::{DeferredSlot, Page, PageParts};
use crate::request::{NavigationRequest, StepId};

/// Gives the page what the slots of the visible levels gave, and drops the rest.
pub(super) fn fill_slots<V: 'static>(
    nav: &NavigationRequest,
    page: &mut Page<V>,
    parts: &mut PageParts<V>,
) {
    let visible = parts.visible;
    parts.deferred.retain(|slot| slot.level < visible);

    // In order of precedence, whatever order they finished in.
    let mut results = nav.journal().read(|it| std::mem::take(&mut it.slots));
    let precedence = |step: StepId| (step.level(), step.kind());
    while let Some(first) = (0..results.len()).max_by_key(|&index| precedence(results[index].0)) {
        let (step, result) = results.swap_remove(first);
        let level = step.level();
        if let Ok(result) = result.downcast::<SlotResult<V>>()
            && level < visible
        {
            if let Some(running) = result.later {
                let name = result.name.clone();
                parts.deferred.push(DeferredSlot {
                    name,
                    level,
                    running,
                });
            }
            page.fill_slot(result.name, level, Some(result.page));
        }
    }
}

/// Folds the layouts of the visible levels around the page, from the inside out.
///
/// If one fails, only the levels outside it stay visible, and the slots are left in `parts`.
pub(super) fn fold<V: 'static>(
    nav: &NavigationRequest,
    mut page: Page<V>,
    parts: &mut PageParts<V>,
) -> Result<Page<V>, BoxError> {
    if page.is_served() {
        return Ok(page);
    }
    let plan = Plan::<V>::of(nav)?;
    let mut is_innermost = true;
    for level in (0..parts.visible).rev() {
        let Some(layout) = &plan.levels[usize::from(level)].layout else {
            continue;
        };
        if std::mem::take(&mut is_innermost) {
            mark(nav, Region::Content, &mut page.view);
        }
        let fetched = layout
            .fetch
            .as_ref()
            .and_then(|_| nav.journal().fetched(level));
        let data = fetched.as_ref().or(layout.stand_in.as_ref());
        let data = data.map_or(&() as &dyn Any, |it| &**it);
        let nav = nav.inside(level).at(StepId::after_plan(level));

        let mut no_slots = Vec::new();
        let slots = page
            .extras
            .as_mut()
            .map_or(&mut no_slots, |it| &mut it.slots);
        let shown = contain(|| (layout.show)(&nav, data, slots, page.view));
        let shown = shown.inspect_err(|_| {
            (parts.visible, parts.unplaced) = (level, std::mem::take(slots));
        })?;
        page.view = shown.view;
        page.absorb(shown.extras, level);

        if let Some(matched) = nav.matched() {
            let scope = &matched.entry().levels[usize::from(level)];
            mark(&nav, Region::Layout { level, scope }, &mut page.view);
        }
    }
    Ok(page)
}
