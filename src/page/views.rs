use std::borrow::Cow;
use std::sync::Arc;
use std::time::Duration;

use super::Name;
use crate::platform::{MaybeSend, MaybeSync, dyn_shared, opaque_debug};

/// Alternative views for one slot, such as a list and a grid.
///
/// Only the active view is rendered for the page. A client renders the others when it is idle,
/// [switches](crate::Navigator::switch_view) without a navigation, and remembers the choice.
///
/// ```
/// use tower_nav::{Page, Views};
///
/// let views = Views::new("list", || "one\ntwo").or("grid", || "one two");
/// let page = Page::new("Books").with_views("books", views.active("grid"));
/// ```
#[derive(Clone)]
pub struct Views<V> {
    views: Vec<Alternative<V>>,
    active: usize,
    pub(crate) lifetime: Option<Duration>,
}

opaque_debug!(Views<V>);

#[derive(Clone)]
struct Alternative<V> {
    name: Name,
    render: ViewFn<V>,
    rendered: Option<V>,
    was_displayed: bool,
}

type ViewFn<V> = Arc<dyn_shared!(Fn() -> V)>;

/// How far one of a slot's [`Views`] has come, in a client.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ViewState {
    /// Its function has not been called.
    NotRendered,
    /// It is ready, and has not been displayed.
    Rendered,
    /// It is the active view.
    Displayed,
    /// It was displayed, and another one is now.
    Hidden,
}

impl<V> Views<V> {
    /// Starts with the view that is active by default.
    pub fn new(
        name: impl Into<Cow<'static, str>>,
        render: impl Fn() -> V + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        Self {
            views: Vec::new(),
            active: 0,
            lifetime: None,
        }
        .or(name, render)
    }

    /// Adds an alternative.
    #[must_use]
    pub fn or(
        mut self,
        name: impl Into<Cow<'static, str>>,
        render: impl Fn() -> V + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        let (name, render) = (name.into(), Arc::new(render));
        self.views.push(Alternative {
            name,
            render,
            rendered: None,
            was_displayed: false,
        });
        self
    }

    /// Makes the view with this name the default. A name that none has changes nothing, so it can
    /// come straight from a query.
    #[must_use]
    pub fn active(mut self, name: &str) -> Self {
        self.activate(name);
        self
    }

    /// Sets how long a client remembers a switch, in place of the navigator's
    /// [default](crate::navigator::NavigatorBuilder::keep_saved_for). With zero, it forgets on leaving.
    #[must_use]
    pub fn saved_for(mut self, lifetime: Duration) -> Self {
        self.lifetime = Some(lifetime);
        self
    }

    pub(crate) fn activate(&mut self, name: &str) {
        let found = self.views.iter().position(|view| view.name == name);
        self.active = found.unwrap_or(self.active);
    }

    pub(super) fn active_view(&self) -> Option<&V> {
        self.views[self.active].rendered.as_ref()
    }

    pub(crate) fn render_active(&mut self) {
        let view = &mut self.views[self.active];
        view.rendered.get_or_insert_with(|| (view.render)());
        view.was_displayed = true;
    }

    pub(crate) fn into_active(mut self) -> (Name, V) {
        let view = self.views.swap_remove(self.active);
        (view.name, view.rendered.unwrap_or_else(|| (view.render)()))
    }

    /// Renders one view that is not rendered yet. False if there is none.
    pub(crate) fn render_one(&mut self) -> bool {
        let view = self.views.iter_mut().find(|view| view.rendered.is_none());
        view.map(|view| view.rendered = Some((view.render)()))
            .is_some()
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = (&Name, ViewState)> {
        self.views.iter().enumerate().map(|(index, view)| {
            let state = match view {
                Alternative { rendered: None, .. } => ViewState::NotRendered,
                _ if index == self.active => ViewState::Displayed,
                Alternative {
                    was_displayed: true,
                    ..
                } => ViewState::Hidden,
                _ => ViewState::Rendered,
            };
            (&view.name, state)
        })
    }
}
