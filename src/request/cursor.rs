/// A place in a route's plan.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cursor {
    /// The index of the next operation. It is zero outside the router.
    pub(crate) next: u32,
    /// 0 for the root scope, and one more for each scope inside it and for the route.
    pub(crate) level: u16,
    pub(crate) role: Role,
}

/// Which of a level's steps is meant.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    #[default]
    Filter,
    Layout,
    Slot(u16),
    Fetch,
}

/// A [`Cursor`] in one word, so that a request fits in two registers. Every future of the pipeline
/// moves one, and copying it field by field stalls the processor.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packed(pub(super) u64);

impl Packed {
    #[inline]
    pub(crate) fn next(self) -> u32 {
        self.0 as u32
    }
}

impl From<Cursor> for Packed {
    #[inline]
    fn from(Cursor { next, level, role }: Cursor) -> Self {
        let role = match role {
            Role::Filter => 0,
            Role::Layout => 1,
            Role::Fetch => 2,
            Role::Slot(index) => 3 + u64::from(index),
        };
        // Levels are limited to far fewer than twelve bits can count.
        Self(role << 44 | u64::from(level) << 32 | u64::from(next))
    }
}

impl From<Packed> for Cursor {
    #[inline]
    fn from(Packed(word): Packed) -> Self {
        let role = match word >> 44 {
            0 => Role::Filter,
            1 => Role::Layout,
            2 => Role::Fetch,
            slot => Role::Slot((slot - 3) as u16),
        };
        Self {
            next: word as u32,
            level: (word >> 32) as u16 & 0xFFF,
            role,
        }
    }
}
