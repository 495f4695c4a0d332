//! A scope's start and complete hooks, which only a client runs.

use std::sync::Arc;

use tower::BoxError;

use super::Navigator;
use crate::error::Ending;
use crate::error::panic::contain_hook;
use crate::pipeline::Plan;
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::NavigationRequest;
use crate::router::RouterBuilder;
use crate::scope::Scope;
use crate::step::erase;

/// For a type with a `Level<V>` at `self.$path`.
macro_rules! hook_methods {
    ($($path:ident).+) => {
        /// Adds a hook that a client runs once a URL has matched in this scope, before any
        /// step. Outer scopes' hooks run first. Preloads do not count, and nor does a form that a
        /// browser sends to the server.
        ///
        /// ```
        /// use tower_nav::{Html, Scope};
        ///
        /// #[derive(Clone, Default)]
        /// struct Loading(bool); // for the layout to read
        ///
        /// let reports = Scope::<Html>::new()
        ///     .on_start(|_nav, navigator| navigator.set_layout_data(Loading(true)))
        ///     .on_complete(|_nav, navigator, _ending| navigator.set_layout_data(Loading(false)));
        /// ```
        pub fn on_start<F>(mut self, hook: F) -> Self
        where
            F: Fn(&NavigationRequest, &Navigator<V>) + MaybeSend + MaybeSync + 'static,
        {
            let level = &mut self.$($path).+;
            level.first_filter = Some(erase::before(start::<V>));
            level.hooks.on_start.push(Arc::new(move |nav| {
                nav.get().iter().for_each(|navigator| hook(nav, navigator));
            }));
            self
        }

        /// Adds a hook that a client runs once for each [start](Self::on_start), however that
        /// navigation ends, and before the next start. A redirect ends one and starts another.
        pub fn on_complete<F>(mut self, hook: F) -> Self
        where
            F: Fn(&NavigationRequest, &Navigator<V>, Ending) + MaybeSend + MaybeSync + 'static,
        {
            let level = &mut self.$($path).+;
            level.first_filter = Some(erase::before(start::<V>));
            level.hooks.on_complete.push(Arc::new(move |nav, ending| {
                nav.get().iter().for_each(|navigator| hook(nav, navigator, ending));
            }));
            self
        }
    };
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Scope<V> {
    hook_methods!(level);
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> RouterBuilder<V> {
    hook_methods!(root.level);
}

/// The first filter of a plan that has such hooks.
async fn start<V: 'static>(nav: NavigationRequest) -> Result<(), BoxError> {
    if nav.client().is_none() || nav.mode().is_preload() {
        return Ok(());
    }
    for (number, level) in Plan::<V>::of(&nav)?.numbered_levels() {
        for hook in &level.hooks.on_start {
            contain_hook(|| hook(&nav));
        }
        for hook in level.hooks.on_complete.iter().rev() {
            let (hook, own) = (hook.clone(), nav.clone());
            nav.on_finish(move |ending| hook(&own.inside(number), ending));
        }
    }
    Ok(())
}
