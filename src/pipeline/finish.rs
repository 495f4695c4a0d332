use std::marker::PhantomData;
use std::sync::Arc;

use super::plan::Plan;
use crate::error::Ending;
use crate::error::panic::contain_hook;
use crate::request::{Cause, NavigationRequest, Place};

/// Ends a navigation when dropped, so that it ends exactly once, also if its future is dropped.
///
/// The outermost caller holds it, since only that knows what the visitor got: the HTTP adapter, a
/// client, or else the router's future.
pub(crate) struct Finish<V: 'static> {
    nav: NavigationRequest,
    ending: Ending,
    view: PhantomData<fn() -> V>,
}

impl<V> Finish<V> {
    /// A request that a router has had before, or that a step has, begins a new navigation.
    pub(crate) fn begin(mut nav: NavigationRequest) -> Self {
        while nav.matched().is_some() || !nav.claim() {
            nav = nav.restart(nav.location().clone());
        }
        Self {
            nav,
            ending: Ending::Dropped,
            view: PhantomData,
        }
    }

    pub(crate) fn request(&self) -> &NavigationRequest {
        &self.nav
    }

    /// Runs the hooks, by way of [`Drop`].
    pub(crate) fn end(mut self, ending: Ending) {
        self.ending = ending;
    }

    /// From the route outward. A level that several passes have matched has its hooks run once.
    fn run_level_hooks(&self) {
        let mut done = Vec::new();
        self.nav.for_each_pass(|nav| {
            let Ok(plan) = Plan::<V>::of(nav) else {
                return;
            };
            for (depth, hook) in &plan.finish_hooks {
                let id = (*depth, Arc::as_ptr(hook).addr());
                if !done.contains(&id) {
                    done.push(id);
                    let nav = nav.inside(*depth).moved_to(Place::ROUTER);
                    contain_hook(|| hook(&nav, self.ending));
                }
            }
        });
    }
}

impl<V> Drop for Finish<V> {
    fn drop(&mut self) {
        self.nav.end(self.ending, || {
            if self.nav.cause() != Cause::Preload {
                self.run_level_hooks();
            }
        });
    }
}
