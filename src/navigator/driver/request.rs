//! Making a request with all that the session lends it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Displayed, Engine, Stale};
use crate::navigator::builder::Setup;
use crate::navigator::saved;
use crate::pipeline::Scene;
use crate::platform::AnyArc;
use crate::request::{Held, Origin, Preload, Visit};
use crate::{Cause, Location, MaybeSend, MaybeSync, NavigationRequest, ViewState};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn request(
        &mut self,
        location: Location,
        cause: Cause,
        stale: Stale,
        preload: Option<Arc<Preload>>,
    ) -> NavigationRequest {
        let held = self
            .displayed
            .iter()
            .filter(|_| stale < Stale::State)
            .flat_map(|displayed| &displayed.held);
        let held = held.map(|held| Held {
            stay: held.stay.clone(),
            layout: held.layout.clone().filter(|_| stale < Stale::Layouts),
        });
        let queued = self.navigator.0.queued.clone();
        let copy_scene: fn(&Scene<V>) -> Scene<V> = Scene::clone;

        let visit = Visit {
            cause,
            referrer: self.displayed.is_some().then(|| self.location.clone()),
            defers: !(cause == Cause::Load && self.setup.is_served),
            held: held.collect(),
            preload,
            deferred: Default::default(),
            #[cfg(feature = "serde")]
            hand_off: self
                .setup
                .hand_off
                .take_if(|_| cause != Cause::Preload)
                .filter(|_| cause == Cause::Load),
            config: self.config.clone(),
            active_views: self.active_views(&location),
            copy_scene: Arc::new(copy_scene),
            is_overtaken: Box::new(move || queued.load(Ordering::SeqCst) > 0),
        };
        let origin = Origin {
            visit: Some(Arc::new(visit)),
            mark: self.setup.mark,
            ..Origin::default()
        };
        let nav = NavigationRequest::with_origin(location, origin);
        nav.insert(self.navigator.clone());
        nav
    }

    /// What is saved; and for the displayed page what is displayed, since saving can fail.
    fn active_views(&mut self, location: &Location) -> Vec<(String, String)> {
        let mut active = self.navigator.0.saved.lock().read(location, saved::VIEW);
        if location.same_document(&self.location) {
            let states = self.displayed.iter_mut().flat_map(Displayed::view_states);
            let displayed = states.filter(|(_, _, state)| *state == ViewState::Displayed);
            active.extend(displayed.map(|(slot, view, _)| (slot.into_owned(), view.into_owned())));
        }
        active
    }
}

#[cfg(feature = "serde")]
pub(super) fn handed_off_config<V>(setup: &Setup<V>) -> Vec<AnyArc> {
    let public = setup
        .router
        .table
        .settings
        .config
        .iter()
        .filter_map(|config| config.public.as_ref());
    public
        .filter_map(|public| (public.read)(setup.hand_off.as_deref()?, public.key))
        .collect()
}

#[cfg(not(feature = "serde"))]
pub(super) fn handed_off_config<V>(_: &Setup<V>) -> Vec<AnyArc> {
    Vec::new()
}
