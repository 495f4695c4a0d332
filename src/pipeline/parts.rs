//! Gathering what ran beside the route into a [`Scene`].

use tower::BoxError;

use super::arrival::{Concluded, Deferred};
use super::side::Filled;
use super::{Plan, Scene};
use crate::page::Fill;
use crate::request::Cursor;
use crate::{NavigationRequest, Page};

/// How many levels a page can be shown inside: those that let the navigation in, up to the first
/// whose layout lacks its data. Levels before `from` are not looked at.
pub(super) fn visible_levels<V: 'static>(
    plan: &Plan<V>,
    nav: &NavigationRequest,
    from: u16,
) -> u16 {
    let has_data = |&number: &u16| {
        let layout = plan.levels[usize::from(number)].layout.as_ref();
        let needs_data = layout.is_some_and(|it| it.fetch.is_some() && it.stand_in.is_none());
        !needs_data || nav.read(|journal| journal.fetched(number)).is_some()
    };
    from + (from..nav.passed()).take_while(has_data).count() as u16
}

/// What the slots of a navigation gave, by level.
pub(super) struct Parts<V> {
    slots: Vec<(u16, Filled<V>)>,
    /// What a fold that failed did not use up.
    leftovers: Vec<Fill<V>>,
    deferred: Vec<Deferred<V>>,
}

impl<V: 'static> Parts<V> {
    pub(super) fn take(nav: &NavigationRequest) -> Self {
        // In order of precedence, whatever order they finished in.
        let mut ordered: Vec<(Cursor, Filled<V>)> = Vec::new();
        for (by, filled) in nav.read(|journal| std::mem::take(&mut journal.slots)) {
            let Ok(filled) = filled.downcast() else {
                continue;
            };
            let place =
                ordered.partition_point(|(it, _)| (it.level, it.role) > (by.level, by.role));
            ordered.insert(place, (by, *filled));
        }
        let slots = ordered
            .into_iter()
            .map(|(by, filled)| (by.level, filled))
            .collect();
        Self {
            slots,
            leftovers: Vec::new(),
            deferred: Vec::new(),
        }
    }

    fn retain_outside(&mut self, failed: u16) {
        self.slots.retain(|(level, _)| *level < failed);
        self.leftovers.retain(|fill| fill.level < failed);
        self.deferred.retain(|deferred| deferred.level < failed);
    }

    /// Folds the first `visible` levels around `page`. An error comes with the level that failed.
    pub(super) fn compose(
        &mut self,
        plan: &Plan<V>,
        nav: &NavigationRequest,
        page: Page<V>,
        visible: u16,
    ) -> Result<Concluded<V>, (u16, BoxError)> {
        self.retain_outside(visible);
        let mut scene = Scene::new(plan, nav, page, visible);
        if !self.leftovers.is_empty() {
            scene.page.extras_mut().slots.append(&mut self.leftovers);
        }
        for (level, Filled { name, page, later }) in self.slots.drain(..) {
            let deferred = later.map(|running| Deferred {
                name: name.clone(),
                level,
                running,
            });
            self.deferred.extend(deferred);
            scene.fill(name, level, Some(page));
        }

        let visit = nav.visit();
        for (slot, view) in visit.into_iter().flat_map(|visit| &visit.active_views) {
            scene.views(slot).map(|views| views.activate(view));
        }
        if let Err(error) = scene.render_active() {
            self.leftovers = scene
                .page
                .extras
                .map(|extras| extras.slots)
                .unwrap_or_default();
            return Err((visible, error));
        }
        let copy = visit.and_then(|it| it.copy_scene.downcast_ref::<fn(&Scene<V>) -> Scene<V>>());
        let kept = copy.map(|copy| copy(&scene));

        let page = scene.fold(&mut self.leftovers)?;
        Ok(Concluded::Page(
            page,
            kept.map(|scene| (scene, std::mem::take(&mut self.deferred))),
        ))
    }
}
