//! Gathering what ran beside the route into a [`Scene`].

use tower::BoxError;

use super::arrival::{Concluded, Deferred, Remainder};
use super::side::Filled;
use super::{CopyScene, Plan, Scene};
use crate::page::Fill;
use crate::platform::used::{self, Fills, Layouts, List, Part, Slots};
use crate::request::Cursor;
use crate::{NavigationRequest, Page};

/// How many levels a page can be shown inside: those that let the navigation in, up to the first
/// whose layout lacks its data. Levels before `from` are not looked at.
pub(super) fn visible_levels<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    from: u16,
) -> u16 {
    if !Layouts::is_used() {
        return nav.passed().max(from);
    }
    let has_data = |&number: &u16| {
        let layout = plan.levels[usize::from(number)].layout.get();
        let needs_data = layout.is_some_and(|it| it.fetch.is_some() && it.stand_in.is_none());
        !needs_data || nav.read(|journal| journal.fetched(number)).is_some()
    };
    from + (from..nav.passed()).take_while(has_data).count() as u16
}

/// What the slots of a navigation gave, by level.
pub(super) struct Parts<V> {
    slots: List<Slots, (Cursor, Filled<V>)>,
    /// What a fold that failed did not use up.
    leftovers: List<Fills, Fill<V>>,
    deferred: List<Slots, Deferred<V>>,
}

impl<V: 'static> Parts<V> {
    pub(super) fn take(nav: &NavigationRequest) -> Self {
        let slots = List::derive(|| {
            // In order of precedence, whatever order they finished in.
            let mut ordered: Vec<(Cursor, Filled<V>)> = Vec::new();
            for (by, filled) in nav.take_slots().into_used().unwrap_or_default() {
                let Ok(filled) = filled.downcast() else {
                    continue;
                };
                let place =
                    ordered.partition_point(|(it, _)| (it.level, it.role) > (by.level, by.role));
                ordered.insert(place, (by, *filled));
            }
            ordered
        });
        Self {
            slots,
            leftovers: List::default(),
            deferred: List::default(),
        }
    }

    /// Folds the first `visible` levels around `page`. An error comes with the level that failed.
    pub(super) fn compose(
        &mut self,
        plan: &Plan<V>,
        nav: &NavigationRequest,
        page: Page<V>,
        visible: u16,
    ) -> Result<Concluded<V>, (u16, BoxError)> {
        let mut scene = Scene::new(plan, nav, page, visible);
        self.fill(&mut scene, visible);
        if used::Views::is_used()
            && let Err(error) = scene.open_views()
        {
            self.leftovers = scene.page.extras.map(|it| it.slots).unwrap_or_default();
            return Err((visible, error));
        }
        // A step can call a router with another type of view, whose page is not the client's.
        let copy = nav
            .visit()
            .and_then(|it| it.copy_scene.downcast_ref::<CopyScene<V>>());
        let can_change = scene.page.has_slots() || !self.deferred.is_empty();
        let kept = copy
            .filter(|_| can_change)
            .map(|copy| copy(&scene))
            .unwrap_or_default();

        let page = scene.fold(&mut self.leftovers)?;
        let remainder = copy.map(|_| Remainder {
            scene: kept,
            deferred: std::mem::take(&mut self.deferred),
        });
        Ok(Concluded::Page(page, remainder))
    }

    /// Puts what the first `visible` levels have for the slots in the scene, and drops the rest.
    fn fill(&mut self, scene: &mut Scene<V>, visible: u16) {
        self.leftovers.edit(|leftovers| {
            leftovers.retain(|fill| fill.level < visible);
            if !leftovers.is_empty() {
                let slots = &mut scene.page.extras_mut().slots;
                slots.edit(|slots| slots.append(leftovers));
            }
        });
        self.deferred.edit(|deferred| {
            deferred.retain(|it| it.level < visible);
            let slots = self.slots.edit(std::mem::take).into_iter();
            for (Cursor { level, .. }, Filled { name, page, later }) in
                slots.filter(|(by, _)| by.level < visible)
            {
                deferred.extend(later.map(|running| Deferred {
                    name: name.clone(),
                    level,
                    running,
                }));
                scene.fill(name, level, Some(page));
            }
        });
    }
}
