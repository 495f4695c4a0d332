//! Making a request with all that the session lends it.

use std::sync::Arc;

use super::Engine;
use super::invalidation::Invalidation;
use crate::location::Location;
use crate::navigator::builder::Setup;
use crate::navigator::visit::{LiveScope, Preload, Visit};
use crate::page::ViewState;
use crate::pipeline::Finish;
use crate::platform::{AnyArc, MaybeSend, MaybeSync};
use crate::request::{Cause, Input, NavigationRequest, Post};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn visit(
        &mut self,
        location: &Location,
        cause: Cause,
        renews: Invalidation,
        preload: Option<Arc<Preload>>,
    ) -> Arc<Visit<V>> {
        // Over a served page, a placeholder would push out what is already there.
        let waits = cause == Cause::Preload || (cause == Cause::Load && self.setup.is_served);
        Arc::new(Visit {
            navigator: self.navigator.clone(),
            cause,
            skips_caches: renews >= Invalidation::Caches,
            referrer: self.displayed.is_some().then(|| self.location.clone()),
            config: self.config.clone(),
            live_scopes: self.live_scopes(renews),
            displayed_views: self.displayed_views(location),
            preload,
            defers_slots: !waits,
            // It is for the first navigation alone, and is lost if another overtakes that.
            #[cfg(feature = "serde")]
            hand_off: match self.setup.hand_off.take_if(|_| cause != Cause::Preload) {
                Some(received) if cause == Cause::Load => received.into(),
                _ => Default::default(),
            },
            started: Default::default(),
            kept: Default::default(),
            next: Default::default(),
        })
    }

    /// Begins a navigation.
    pub(super) fn request(
        &self,
        location: Location,
        visit: Arc<Visit<V>>,
        post: Option<Post>,
    ) -> Finish<V> {
        let input = Input {
            client: Some(visit),
            post: post.map(Arc::new),
            marks_regions: self.setup.marks_regions,
            ..Input::default()
        };
        let nav = NavigationRequest::from_input(location, input);
        // A form for the server passes no router, but its answer may redirect into the app.
        nav.set_table(self.setup.router.table.lease());
        nav.insert(self.navigator.clone());
        Finish::begin(nav)
    }

    /// The displayed page's scopes, without what is to be renewed.
    fn live_scopes(&self, renews: Invalidation) -> Vec<LiveScope> {
        let displayed = self
            .displayed
            .as_ref()
            .filter(|_| renews < Invalidation::State);
        let mut scopes = displayed
            .map(|it| it.live_scopes.clone())
            .unwrap_or_default();
        if renews != Invalidation::Nothing {
            scopes.iter_mut().for_each(|scope| scope.layout = None);
        }
        scopes
    }

    fn displayed_views(&mut self, location: &Location) -> Vec<(String, String)> {
        let displayed = self
            .displayed
            .as_mut()
            .filter(|_| location.same_document(&self.location));
        let states = displayed.map(|it| it.view_states()).unwrap_or_default();
        let active = states.into_iter().filter(|it| it.2 == ViewState::Displayed);
        active
            .map(|(slot, view, _)| (slot.into(), view.into()))
            .collect()
    }
}

#[cfg(feature = "serde")]
pub(super) fn handed_off_config<V>(setup: &Setup<V>) -> Vec<AnyArc> {
    let config = setup.router.table.settings.config.iter();
    let public = config.filter_map(|config| config.public.as_ref());
    public
        .filter_map(|it| (it.read)(setup.hand_off.as_ref()?, it.key))
        .collect()
}

#[cfg(not(feature = "serde"))]
pub(super) fn handed_off_config<V>(_: &Setup<V>) -> Vec<AnyArc> {
    Vec::new()
}
