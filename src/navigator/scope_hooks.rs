//! A scope's start and complete hooks, which only a client runs.

use std::sync::Arc;

use super::Navigator;
use crate::error::Ending;
use crate::platform::{MaybeSend, MaybeSync};
use crate::request::NavigationRequest;
use crate::router::RouterBuilder;
use crate::scope::Scope;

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
