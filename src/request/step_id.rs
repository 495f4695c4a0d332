/// Which step of a route's plan a request was given to. The default stands for all outside the router.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct StepId(pub(super) u64);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum StepKind {
    /// A filter, a layer, or anything else that is not named here.
    Filter,
    Layout,
    Slot(u16),
    /// The route's fetch and show.
    Route,
}

impl StepId {
    /// 24 for the position, 8 for the level and 16 for the kind: far more than any plan needs.
    pub(super) const BITS: u32 = 48;
    const AFTER_PLAN: u32 = (1 << 24) - 1;

    pub(crate) fn new(position: u32, level: u16, kind: StepKind) -> Self {
        let kind = match kind {
            StepKind::Filter => 0,
            StepKind::Layout => 1,
            StepKind::Route => 2,
            StepKind::Slot(index) => 3 + u64::from(index),
        };
        Self(kind << 32 | u64::from(level) << 24 | u64::from(position))
    }

    /// For what runs on behalf of a level after the plan has ended, such as a layout's show.
    pub(crate) fn after_plan(level: u16) -> Self {
        Self::new(Self::AFTER_PLAN, level, StepKind::Filter)
    }

    pub(super) fn is_after_plan(self) -> bool {
        self.position() == Self::AFTER_PLAN
    }

    /// Whether it is a layout's fetch or a slot, which run beside the inside of their level.
    fn is_aside(self) -> bool {
        matches!(self.kind(), StepKind::Layout | StepKind::Slot(_))
    }

    /// Whether `other` is the same fetch and show, or the like, whenever it runs.
    pub(crate) fn is_same_part(self, other: Self) -> bool {
        (self.level(), self.kind()) == (other.level(), other.kind())
    }

    /// Whether `other` can be running while this step is, so that their order is a matter of luck.
    pub(super) fn runs_beside(self, other: Self) -> bool {
        if self.is_outside_router() || self.is_after_plan() {
            return false;
        }
        match (self.is_aside(), other.is_aside()) {
            (false, false) => false,
            // A step that encloses a layout or a slot runs before it or after it.
            (false, true) => other.position() < self.position(),
            (true, false) => other.position() >= self.position(),
            (true, true) => !self.is_same_part(other),
        }
    }

    /// Its place in the plan, from 1. A level's layout and slots share one.
    pub(crate) fn position(self) -> u32 {
        self.0 as u32 & Self::AFTER_PLAN
    }

    pub(crate) fn is_outside_router(self) -> bool {
        self.position() == 0
    }

    /// 0 for the root scope, and one more for each scope inside it and for the route.
    pub(crate) fn level(self) -> u16 {
        u16::from((self.0 >> 24) as u8)
    }

    pub(crate) fn kind(self) -> StepKind {
        match self.0 >> 32 {
            0 => StepKind::Filter,
            1 => StepKind::Layout,
            2 => StepKind::Route,
            slot => StepKind::Slot((slot - 3) as u16),
        }
    }

    pub(crate) fn with_kind(self, kind: StepKind) -> Self {
        Self::new(self.position(), self.level(), kind)
    }
}
