//! Making a request with all that the session lends it.

use std::sync::Arc;

use super::Engine;
use super::invalidation::Invalidation;
use crate::location::Location;
use crate::navigator::builder::Setup;
use crate::page::{CloneView, ViewState};
use crate::platform::{AnyArc, MaybeSend, MaybeSync};
#[cfg(feature = "serde")]
use crate::request::HandOffMode;
use crate::request::{Cause, ClientContext, FetchMode, LiveScope, Mode, NavigationRequest, Source};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn request(
        &mut self,
        location: Location,
        cause: Cause,
        renews: Invalidation,
        fetches: FetchMode,
    ) -> NavigationRequest {
        let client = ClientContext {
            cause,
            skips_caches: renews >= Invalidation::Caches,
            referrer: self.displayed.is_some().then(|| self.location.clone()),
            live_scopes: self.live_scopes(renews),
            config: self.config.clone(),
            saved: self.navigator.0.saved.clone(),
            displayed_views: self.displayed_views(&location),
            clone_view: Arc::new(V::clone as CloneView<V>),
            queued: self.navigator.0.queued.clone(),
        };
        let source = Source {
            client: Some(Arc::new(client)),
            ..Source::default()
        };
        let mode = self.mode(cause, fetches);
        let look_up = |location: &_| self.setup.router.look_up(location);
        let nav = NavigationRequest::from_source(location, source, mode, look_up);
        nav.insert(self.navigator.clone());
        nav
    }

    fn mode(&mut self, cause: Cause, fetches: FetchMode) -> Mode {
        // Over a served page, a placeholder would push out what is already there.
        let waits = cause == Cause::Preload || (cause == Cause::Load && self.setup.is_served);
        Mode {
            admit: self.setup.admit_load.filter(|_| cause == Cause::Load),
            runs_action: false,
            settle: None,
            fetches,
            deferred: (!waits).then(Arc::default),
            // It is for the first navigation alone, and is lost if another overtakes that.
            #[cfg(feature = "serde")]
            hand_off: match self.setup.hand_off.take_if(|_| cause != Cause::Preload) {
                Some(received) if cause == Cause::Load => HandOffMode::Read(received),
                _ => HandOffMode::Off,
            },
            marks_regions: self.setup.marks_regions,
        }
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
