/// A number of levels, from the root. Scopes nest at most 128 deep.
pub(crate) type Depth = u8;

/// Which step of a route's plan a handle was given to.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    /// In the plan, from 1. A level's layout and slots share one.
    pub(crate) position: u32,
    /// How many levels are around the step: 1 in the root scope, and 0 outside it.
    pub(crate) depth: Depth,
    pub(crate) part: Part,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    /// Whoever made the request.
    #[default]
    Caller,
    /// A layer around the router.
    Wrap,
    /// A filter, or anything else that is not named here.
    Filter,
    Layer,
    /// The action or one of its layers, inside so many of those.
    Action(u16),
    /// A layout's fetch.
    Layout,
    Slot(u16),
    /// The route's fetch and show.
    Route,
}

impl Place {
    /// Inside the router, before its first step.
    pub(crate) const ROUTER: Self = Self {
        position: 0,
        depth: 0,
        part: Part::Filter,
    };
    const AFTER_STEPS: u32 = u32::MAX;

    /// For what runs on behalf of a level once its steps have ended, such as a layout's show.
    pub(crate) fn after_steps(depth: Depth) -> Self {
        Self {
            position: Self::AFTER_STEPS,
            depth,
            part: Part::Filter,
        }
    }

    pub(crate) fn with_part(self, part: Part) -> Self {
        Self { part, ..self }
    }

    /// The index of the step's level: 0 for the root scope, which also stands for all outside it.
    pub(crate) fn level(self) -> usize {
        usize::from(self.depth.saturating_sub(1))
    }

    pub(crate) fn is_outside_router(self) -> bool {
        matches!(self.part, Part::Caller | Part::Wrap)
    }

    pub(super) fn is_after_steps(self) -> bool {
        self.position == Self::AFTER_STEPS
    }

    /// Whether the step can keep a navigation from the fetches of its level.
    #[inline]
    pub(super) fn is_guard(self) -> bool {
        !self.is_aside() && self.part != Part::Route
    }

    /// Whether it is a layout's fetch or a slot, which run beside the inside of their level.
    fn is_aside(self) -> bool {
        matches!(self.part, Part::Layout | Part::Slot(_))
    }

    /// Whether `other` can be running while this step is, so that their order is a matter of luck.
    pub(super) fn runs_beside(self, other: Self) -> bool {
        if self.is_after_steps() {
            return false;
        }
        match (self.is_aside(), other.is_aside()) {
            (false, false) => false,
            // A step that encloses a layout or a slot runs before it or after it.
            (false, true) => other.position < self.position,
            (true, false) => other.position >= self.position,
            (true, true) => (self.depth, self.part) != (other.depth, other.part),
        }
    }
}
