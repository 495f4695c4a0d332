use std::marker::PhantomData;

use super::Plan;
use crate::error::panic::contain_hook;
use crate::platform::used::{Hooks, Part};
use crate::{Ending, NavigationRequest};

/// Ends a navigation when dropped, which is what makes it happen exactly once on every path.
pub(crate) struct Finish<V: 'static> {
    nav: NavigationRequest,
    ending: Ending,
    view: PhantomData<fn() -> V>,
}

impl<V> Finish<V> {
    pub(super) fn new(nav: NavigationRequest) -> Self {
        Self {
            nav,
            ending: Ending::Dropped,
            view: PhantomData,
        }
    }

    pub(crate) fn request(&self) -> &NavigationRequest {
        &self.nav
    }

    pub(crate) fn set_ending(&mut self, ending: Ending) {
        self.ending = ending;
    }
}

impl<V> Drop for Finish<V> {
    fn drop(&mut self) {
        end(Plan::<V>::of(&self.nav).ok(), &self.nav, self.ending);
    }
}

#[inline]
pub(super) fn end<V>(plan: Option<&Plan<V>>, nav: &NavigationRequest, ending: Ending) {
    nav.set_ending(ending);
    if Hooks::is_used()
        && let Some(plan) = plan.filter(|plan| plan.has_finish_hooks && !nav.is_preload())
    {
        let levels = plan.levels.iter().rev();
        for hook in levels.flat_map(|level| level.finish_hooks.iter()) {
            contain_hook(|| hook(nav, ending));
        }
    }
    if nav.has_journal() {
        wind_up(nav, ending);
    }
}

fn wind_up(nav: &NavigationRequest, ending: Ending) {
    // Slots that are still running hold the request, so they must not stay in it.
    drop(nav.take_slots());
    nav.run_finish_hooks(ending);
    nav.close_stays();
}
