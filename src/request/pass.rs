//! A navigation's way through the router. Layers around the router can send it through more than once.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::NavigationRequest;
use super::log::{FrameId, Kind, Opened, Topic};
use super::place::{Depth, Part, Place};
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
    levels_passed: AtomicU8,
}

impl Pass {
    /// The location must be canonical.
    pub(super) fn new(location: Location) -> Self {
        Self {
            location,
            matched: OnceLock::new(),
            frame: AtomicU32::new(0),
            is_running: AtomicBool::new(false),
            levels_passed: AtomicU8::new(0),
        }
    }

    pub(super) fn frame(&self) -> Option<FrameId> {
        NonZeroU32::new(self.frame.load(Relaxed)).map(FrameId)
    }

    pub(super) fn is_running(&self) -> bool {
        self.is_running.load(Relaxed)
    }

    /// How many levels, from the root, have let the navigation in.
    pub(crate) fn levels_passed(&self) -> Depth {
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

    pub(crate) fn set_table(&self, table: Lease<Table>) {
        self.navigation.table.get_or_init(|| table);
    }

    /// The handle for the layers around a router, which can read its base path, config and names.
    pub(crate) fn approach(self, table: Lease<Table>) -> Self {
        self.set_table(table);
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

    /// The handle for the router. Of the passes of a navigation, the last to be entered counts.
    pub(crate) fn enter_pass(self) -> Self {
        let mut nav = match self.place.part {
            Part::Wrap => {
                self.close_earlier_passes();
                let pass = Opened::Pass(self.rewritten.clone());
                self.open(pass, Some(Topic::All(Kind::Pass)))
            }
            // The frame of `with_data` cannot be marked.
            _ if self.frame != FrameId::ROOT => self.open_call(),
            _ => self,
        };
        nav.place = Place::default().with_part(Part::Filter);
        nav
    }

    /// Says that the router has admitted the pass, so that its levels' finish hooks are to run.
    pub(crate) fn begin_pass(&self) {
        self.pass().frame.store(self.frame.0.get(), Relaxed);
    }

    /// The pass counts as running until this is dropped. A layer around the router can keep it going
    /// after the navigation has ended.
    pub(crate) fn running(&self) -> impl Drop {
        struct Running<'a>(&'a NavigationRequest);

        impl Drop for Running<'_> {
            fn drop(&mut self) {
                self.0.pass().is_running.store(false, Relaxed);
                if self.0.has_notes(Kind::Pass) && self.0.has_ended() {
                    self.0.release();
                }
            }
        }

        self.pass().is_running.store(true, Relaxed);
        Running(self)
    }

    pub(super) fn is_any_pass_running(&self) -> bool {
        self.passes_of_layers()
            .iter()
            .any(|it| it.pass().is_running())
    }

    /// Their state may hold what this one needs, such as a connection. A client may yet show their page.
    fn close_earlier_passes(&self) {
        for earlier in self.passes_of_layers() {
            if !earlier.pass().is_running() && self.waiting_client().is_none() {
                self.close_stays(|pass| pass == earlier.pass().frame());
            }
        }
    }

    /// A handle in each pass that the layers around the router have made, the last first.
    #[inline]
    fn passes_of_layers(&self) -> Vec<Self> {
        let Some(log) = self.log().with_kind(Kind::Pass) else {
            return Vec::new();
        };
        let handle = |frame| match log.entry(frame).kind()? {
            Opened::Pass(rewritten) => Some(self.in_pass(rewritten.clone(), frame)),
            _ => None,
        };
        log.on(Topic::All(Kind::Pass)).filter_map(handle).collect()
    }

    fn in_pass(&self, rewritten: Option<Arc<Pass>>, frame: FrameId) -> Self {
        Self {
            navigation: self.navigation.clone(),
            place: Place::default().with_part(Part::Filter),
            rewritten,
            frame,
        }
    }

    /// Visits a handle in each pass that has begun, the last first.
    pub(crate) fn for_each_pass(&self, visit: impl FnMut(Self)) {
        if self.has_notes(Kind::Pass) {
            let passes = self.passes_of_layers().into_iter();
            passes
                .filter(|it| it.pass().frame().is_some())
                .for_each(visit);
        } else {
            let only = self.navigation.first_pass.frame();
            only.into_iter()
                .map(|frame| self.in_pass(None, frame))
                .for_each(visit);
        }
    }

    /// The request as the router had it last, or else as it was last rewritten.
    pub(crate) fn last_pass(&self) -> Self {
        if self.has_notes(Kind::Pass)
            && let Some(last) = self.passes_of_layers().into_iter().next()
        {
            return last;
        }
        match self.navigation.first_pass.frame() {
            Some(frame) => self.in_pass(None, frame),
            None => Self {
                rewritten: self.log().read(|log| log.last_rewrite.clone()),
                ..self.clone()
            },
        }
    }

    /// The handle for the next step on the way in.
    pub(crate) fn reach(&self, place: Place) -> Self {
        let passed = place.depth - Depth::from(place.is_guard());
        self.pass().levels_passed.store(passed, Relaxed);
        self.at(place)
    }
}
