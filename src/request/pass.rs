//! A navigation's way through the router. Layers around the router can send it through more than once.

use std::sync::atomic::{AtomicBool, AtomicU16, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::NavigationRequest;
use super::log::{FrameId, Opened, Topic};
use super::place::{Part, Place};
use crate::location::Location;
use crate::platform::Lease;
use crate::table::{Matched, RouteInfo, Table};

/// A location, what it matched, and how far the steps have come.
pub(crate) struct Pass {
    pub(super) location: Location,
    matched: OnceLock<Matched>,
    /// The frame that its steps run in, once they may.
    frame: OnceLock<FrameId>,
    is_running: AtomicBool,
    levels_passed: AtomicU16,
}

impl Pass {
    /// The location must be canonical.
    pub(super) fn new(location: Location) -> Self {
        Self {
            location,
            matched: OnceLock::new(),
            frame: OnceLock::new(),
            is_running: AtomicBool::new(false),
            levels_passed: AtomicU16::new(0),
        }
    }

    pub(super) fn frame(&self) -> Option<FrameId> {
        self.frame.get().copied()
    }

    /// The pass counts as running until this is dropped.
    pub(crate) fn running(&self) -> impl Drop {
        struct Running<'a>(&'a AtomicBool);

        impl Drop for Running<'_> {
            fn drop(&mut self) {
                self.0.store(false, Relaxed);
            }
        }

        self.is_running.store(true, Relaxed);
        Running(&self.is_running)
    }

    /// How many levels, from the root, have let the navigation in.
    pub(crate) fn levels_passed(&self) -> u16 {
        self.levels_passed.load(Relaxed)
    }
}

impl NavigationRequest {
    /// The route that matched. There is none for a miss, or before the router has the request.
    pub fn route(&self) -> Option<&RouteInfo> {
        let entry = self.matched().map(Matched::entry);
        entry.filter(|entry| entry.is_route())
    }

    pub(crate) fn pass(&self) -> &Pass {
        let rewritten = self.rewritten.as_deref();
        rewritten.unwrap_or(&self.navigation.first_pass)
    }

    pub(crate) fn matched(&self) -> Option<&Matched> {
        self.pass().matched.get()
    }

    /// The table that the request is matched in, or is on its way to.
    pub(crate) fn table(&self) -> Option<&Lease<Table>> {
        let matched = self.matched().map(|it| &it.table);
        matched.or_else(|| self.navigation.table.get())
    }

    /// The handle for the layers around a router, which can read its base path, config and names.
    pub(crate) fn approach(self, table: Lease<Table>) -> Self {
        self.navigation.table.get_or_init(|| table);
        let place = Place::default().with_part(Part::Wrap);
        Self { place, ..self }
    }

    /// A pass is matched once, so one that has a match already gives way to a new one.
    pub(crate) fn with_match(self, matched: Matched) -> Self {
        match self.pass().matched.set(matched) {
            Ok(()) => self,
            Err(matched) => self
                .in_new_pass(self.location().clone())
                .with_match(matched),
        }
    }

    pub(super) fn in_new_pass(&self, location: Location) -> Self {
        let pass = Arc::new(Pass::new(location));
        self.log().lock().last_rewrite = Some(pass.clone());
        Self {
            rewritten: Some(pass),
            ..self.clone()
        }
    }

    /// The handle for the pipeline. Of the passes of a navigation, the last to begin counts.
    pub(crate) fn begin_pass(mut self) -> Self {
        if self.place.part == Part::Wrap {
            self.close_earlier_passes();
            let pass = Opened::Pass(self.rewritten.clone());
            self = self.open(pass, Some(Topic::Pass));
        }
        self.pass().frame.get_or_init(|| self.frame);
        let place = Place::default().with_part(Part::Filter);
        Self { place, ..self }
    }

    /// Their state may hold what this one needs, such as a connection. A client may yet show their page.
    fn close_earlier_passes(&self) {
        let over = self
            .passes()
            .filter(|it| !it.pass().is_running.load(Relaxed));
        for earlier in over.filter(|_| self.waiting_client().is_none()) {
            self.close_stays(|pass| pass == earlier.pass().frame());
        }
    }

    /// The pipeline's handle for each pass that has begun, the last first.
    pub(crate) fn passes(&self) -> impl Iterator<Item = Self> {
        let wrapped = self.log().read(|log| log.passes().collect::<Vec<_>>());
        let only = wrapped.is_empty().then_some(None);
        wrapped.into_iter().chain(only).filter_map(|rewritten| {
            let pass = rewritten.as_deref().unwrap_or(&self.navigation.first_pass);
            Some(Self {
                frame: pass.frame()?,
                place: Place::default().with_part(Part::Filter),
                navigation: self.navigation.clone(),
                rewritten,
            })
        })
    }

    /// The request as the router had it last, or else as it was last rewritten.
    pub(crate) fn last_pass(&self) -> Self {
        self.passes().next().unwrap_or_else(|| Self {
            rewritten: self.log().read(|log| log.last_rewrite.clone()),
            ..self.clone()
        })
    }

    /// The handle for the next step on the way in.
    pub(crate) fn reach(&self, place: Place) -> Self {
        let passed = place.depth - u16::from(place.is_guard());
        self.pass().levels_passed.store(passed, Relaxed);
        self.at(place)
    }
}
