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
    /// The position of the layer that has last been given a page, unless an attempt has begun since.
    answered: AtomicU32,
    #[cfg(feature = "server")]
    pub(super) http_layers: super::arrival::LayerList,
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
            answered: AtomicU32::new(0),
            #[cfg(feature = "server")]
            http_layers: OnceLock::new(),
        }
    }

    pub(super) fn frame(&self) -> Option<FrameId> {
        NonZeroU32::new(self.frame.load(Relaxed)).map(FrameId)
    }

    pub(super) fn is_running(&self) -> bool {
        self.is_running.load(Relaxed)
    }

    pub(crate) fn set_answered(&self, layer: Place) {
        self.answered.store(layer.position, Relaxed);
    }

    pub(super) fn has_answered(&self, layer: Place) -> bool {
        self.answered.load(Relaxed) == layer.position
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

    /// For a layer [around the router](crate::Router::wrap), looks at the route that the location is going
    /// to match, unless a layer further in rewrites it or its scope is still to be awaited.
    pub fn peek_route<T>(&self, look: impl FnOnce(&RouteInfo) -> T) -> Option<T> {
        let matched = Matched::new(self.table()?.clone(), self.location());
        Some(matched.entry()).filter(|it| it.is_route()).map(look)
    }

    #[inline]
    pub(crate) fn pass(&self) -> &Pass {
        let rewritten = self.rewritten.as_deref();
        rewritten.unwrap_or(&self.navigation.first_pass)
    }

    #[inline]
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
        self.moved_to(Place::default().with_part(Part::Wrap))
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
        let nav = match self.place.part {
            Part::Wrap => {
                self.close_earlier_passes();
                let pass = Opened::Pass(self.rewritten.clone());
                self.open(pass, Some(Topic::All(Kind::Pass)))
            }
            // The frame of `with_data` cannot be marked.
            _ if self.frame != FrameId::ROOT => self.open_call(),
            _ => self,
        };
        nav.moved_to(Place::ROUTER)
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

    /// The handle for the next step on the way in.
    #[inline]
    pub(crate) fn reach(&self, place: Place) -> Self {
        let passed = place.depth - Depth::from(place.is_guard());
        self.pass().levels_passed.store(passed, Relaxed);
        self.at(place)
    }
}
