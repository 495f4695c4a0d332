use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use http::StatusCode;

use super::step_id::{StepId, StepKind};
use crate::error::Ending;

/// How far a navigation has come. Every navigation writes this, so it takes no lock.
#[derive(Default)]
pub(crate) struct Progress {
    reached: AtomicU64,
    /// The position of the layer whose inside gave a page last.
    answered: AtomicU32,
    /// The kind of ending above its status, or zero until there is one.
    ending: AtomicU32,
}

impl Progress {
    pub(crate) fn reach(&self, step: StepId) {
        self.reached.store(step.0, Ordering::Relaxed);
    }

    /// The step that began last on the way in.
    pub(crate) fn reached(&self) -> StepId {
        StepId(self.reached.load(Ordering::Relaxed))
    }

    /// Notes that what is inside `layer` has given a page.
    pub(crate) fn set_answered(&self, layer: StepId) {
        self.answered.store(layer.position(), Ordering::Relaxed);
    }

    /// Notes that a layer is calling what is inside it again.
    pub(crate) fn clear_answered(&self) {
        self.answered.store(0, Ordering::Relaxed);
    }

    /// Whether `layer` has called what is inside it.
    pub(crate) fn is_past(&self, layer: StepId) -> bool {
        self.reached().position() > layer.position()
    }

    /// Whether `layer` has called what is inside it, and that failed or was dropped.
    pub(crate) fn has_failed_inside(&self, layer: StepId) -> bool {
        self.answered.load(Ordering::Relaxed) != layer.position() && self.is_past(layer)
    }

    /// How many levels, from the root, have let the navigation in. One that is past its filters has.
    pub(crate) fn levels_passed(&self) -> u16 {
        let reached = self.reached();
        reached.level() + u16::from(reached.kind() != StepKind::Filter)
    }

    pub(super) fn end(&self, ending: Ending) {
        let kind = match ending {
            Ending::Page(_) => 1,
            Ending::Redirected(_) => 2,
            Ending::Failed(_) => 3,
            Ending::Cancelled => 4,
            Ending::Dropped => 5,
        };
        let status = ending.status().map_or(0, |it| u32::from(it.as_u16()));
        self.ending.store(kind << 16 | status, Ordering::Release);
    }

    pub(crate) fn ending(&self) -> Option<Ending> {
        let packed = self.ending.load(Ordering::Acquire);
        let status = StatusCode::from_u16(packed as u16).ok();
        match packed >> 16 {
            1 => status.map(Ending::Page),
            2 => status.map(Ending::Redirected),
            3 => status.map(Ending::Failed),
            4 => Some(Ending::Cancelled),
            5 => Some(Ending::Dropped),
            _ => None,
        }
    }
}
