//! A navigation's way through the router. Layers around the router can send it through more than once.

use std::iter::successors;
use std::num::NonZeroU32;
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::NavigationRequest;
use super::log::{FrameId, Kind, Log, Opened, Topic};
use super::place::{Part, Place};
use crate::location::Location;
use crate::platform::Lease;
use crate::table::{Matched, RouteInfo, Table};

/// A location, what it matched, and how far the steps have come.
pub(crate) struct Pass {
    pub(super) location: Location,
    matched: OnceLock<Matched>,
    /// The frame that its steps run in, or 0 until they may.
    frame: AtomicU32,
    is_running: AtomicBool,
    levels_passed: AtomicU16,
}

impl Pass {
    /// The location must be canonical.
    pub(super) fn new(location: Location) -> Self {
        Self {
            location,
            matched: OnceLock::new(),
            frame: AtomicU32::new(0),
            is_running: AtomicBool::new(false),
            levels_passed: AtomicU16::new(0),
        }
    }

    pub(super) fn frame(&self) -> Option<FrameId> {
        NonZeroU32::new(self.frame.load(Relaxed)).map(FrameId)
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
        self.log().lock(None).last_rewrite = Some(pass.clone());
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
            self = self.open(pass, Some(Topic::All(Kind::Pass)));
        }
        self.pass().frame.store(self.frame.0.get(), Relaxed);
        let place = Place::default().with_part(Part::Filter);
        Self { place, ..self }
    }

    /// Their state may hold what this one needs, such as a connection. A client may yet show their page.
    fn close_earlier_passes(&self) {
        let over = successors(self.last_begun(), Self::earlier_pass)
            .filter(|it| !it.pass().is_running.load(Relaxed));
        for earlier in over.filter(|_| self.waiting_client().is_none()) {
            self.close_stays(|pass| pass == earlier.pass().frame());
        }
    }

    /// The pipeline's handle for the last pass that has begun.
    pub(crate) fn last_begun(&self) -> Option<Self> {
        match self.log().with_kind(Kind::Pass) {
            Some(log) => self.pass_at(&log, log.on(Topic::All(Kind::Pass)).next()?),
            // With no layer around the router there is but one, and it has no frame of its own.
            None => self.in_pass(None),
        }
    }

    /// For such a handle, that of the pass before.
    pub(crate) fn earlier_pass(&self) -> Option<Self> {
        let log = self.log().with_kind(Kind::Pass)?;
        self.pass_at(&log, log.entry(self.frame).earlier?)
    }

    fn pass_at(&self, log: &Log, frame: FrameId) -> Option<Self> {
        match log.entry(frame).kind()? {
            Opened::Pass(rewritten) => self.in_pass(rewritten.clone()),
            _ => None,
        }
    }

    fn in_pass(&self, rewritten: Option<Arc<Pass>>) -> Option<Self> {
        let pass = rewritten.as_deref().unwrap_or(&self.navigation.first_pass);
        Some(Self {
            frame: pass.frame()?,
            place: Place::default().with_part(Part::Filter),
            navigation: self.navigation.clone(),
            rewritten,
        })
    }

    /// The request as the router had it last, or else as it was last rewritten.
    pub(crate) fn last_pass(&self) -> Self {
        self.last_begun().unwrap_or_else(|| Self {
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
