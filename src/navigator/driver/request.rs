//! Making a request with all that the session lends it.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Displayed, Engine, Stale};
#[cfg(feature = "serde")]
use crate::navigator::builder::Setup;
use crate::navigator::saved;
use crate::pipeline::{CopyScene, Scene};
#[cfg(feature = "serde")]
use crate::platform::AnyArc;
use crate::platform::used::{List, Maybe};
use crate::request::{ActiveViews, Held, Origin, Preload, Visit};
use crate::{Cause, Location, MaybeSend, MaybeSync, NavigationRequest, ViewState};

impl<V: Clone + MaybeSend + MaybeSync + 'static> Engine<V> {
    pub(super) fn request(
        &mut self,
        location: Location,
        cause: Cause,
        stale: Stale,
        preload: Option<Arc<Preload>>,
    ) -> NavigationRequest {
        let displayed = self.displayed.as_ref().filter(|_| stale < Stale::State);
        let held = displayed
            .map_or(&[][..], |displayed| &displayed.held)
            .iter();
        let held = held.map(|held| Held {
            stay: held.stay.clone(),
            layout: Maybe::derive(|| {
                held.layout
                    .get()
                    .filter(|_| stale < Stale::Layouts)
                    .cloned()
            }),
        });
        let queued = self.navigator.0.queued.clone();
        let copy_scene: CopyScene<V> = Scene::copy;

        let visit = Visit {
            cause,
            referrer: self.displayed.is_some().then(|| self.location.clone()),
            defers: !(cause == Cause::Load && self.setup.is_served),
            held: held.collect(),
            preload: Maybe::derive(|| preload),
            deferred: Default::default(),
            #[cfg(feature = "serde")]
            hand_off: self
                .setup
                .hand_off
                .take_if(|_| cause != Cause::Preload)
                .filter(|_| cause == Cause::Load),
            #[cfg(feature = "serde")]
            config: self.config.clone(),
            active_views: Box::new(self.active_views(&location)),
            copy_scene: Arc::new(copy_scene),
            is_overtaken: Box::new(move || queued.load(Ordering::SeqCst) > 0),
        };
        let origin = Origin {
            visit: Some(Arc::new(visit)),
            mark: self.setup.mark,
            ..Origin::default()
        };
        let matched = self.setup.router.look_up(&location);
        let nav = NavigationRequest::with_match(location, origin, matched);
        nav.insert(self.navigator.clone());
        nav
    }

    /// What is saved; and for the displayed page what is displayed, since saving can fail.
    fn active_views(&mut self, location: &Location) -> impl Fn() -> ActiveViews + use<V> {
        let displayed = self
            .displayed
            .as_mut()
            .filter(|_| location.same_document(&self.location));
        let states = displayed.map(Displayed::view_states).unwrap_or_default();
        let (session, location) = (Arc::downgrade(&self.navigator.0), location.clone());
        move || {
            List::derive(|| {
                let saved = session
                    .upgrade()
                    .map(|it| it.saved.lock().read(&location, saved::VIEW));
                let mut active = saved.unwrap_or_default();
                let displayed = states.iter().filter(|it| it.2 == ViewState::Displayed);
                active
                    .extend(displayed.map(|(slot, view, _)| (slot.to_string(), view.to_string())));
                active
            })
        }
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
