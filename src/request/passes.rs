//! Finding the passes of a navigation, from a handle in any of them or outside them.

use std::slice;
use std::sync::Arc;

use super::log::{FrameId, Kind, Opened, Topic};
use super::{NavigationRequest, Pass, Place};

impl NavigationRequest {
    pub(super) fn is_any_pass_running(&self) -> bool {
        self.passes_of_layers()
            .iter()
            .any(|it| it.pass().is_running())
    }

    /// Their state or HTTP layers may hold what this one needs, such as a connection. A client may yet show their page.
    pub(super) fn close_earlier_passes(&self) {
        for earlier in self.passes_of_layers() {
            if !earlier.pass().is_running() && self.waiting_client().is_none() {
                self.close_stays(|pass| pass == earlier.pass().frame());
                #[cfg(feature = "server")]
                earlier.http_layers().for_each(|it| drop(it.resume.take()));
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
            place: Place::ROUTER,
            rewritten,
            frame,
        }
    }

    /// Visits a handle in each pass that has begun, the last first.
    pub(crate) fn for_each_pass(&self, visit: impl FnMut(&Self)) {
        let of_layers = self.passes_of_layers();
        let all = if of_layers.is_empty() {
            slice::from_ref(self)
        } else {
            &of_layers
        };
        all.iter()
            .filter(|it| it.pass().frame().is_some())
            .for_each(visit);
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
}
