use super::ClosureId;
use super::step_id::StepId;
use crate::platform::AnyArc;

/// Who a handle on a request was given to, and so who writes through it.
///
/// It is one word, so that a request fits in two registers: a step, the data that encloses it, and
/// whether this is work that is done [once](super::NavigationRequest::once).
#[derive(Clone, Copy, Default)]
pub(crate) struct Author(u64);

/// The innermost data that encloses a step: its number in the journal, from 1, or 0 for none.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Enclosing(u16);

const STEP: u64 = (1 << StepId::BITS) - 1;
const ONCE: u64 = 1 << 63;

impl Author {
    pub(super) fn new(step: StepId, enclosing: Enclosing) -> Self {
        Self(u64::from(enclosing.0) << StepId::BITS | step.0)
    }

    pub(crate) fn step(self) -> StepId {
        StepId(self.0 & STEP)
    }

    pub(super) fn enclosing(self) -> Enclosing {
        Enclosing(((self.0 & !ONCE) >> StepId::BITS) as u16)
    }

    pub(super) fn with_enclosing(self, enclosing: Enclosing) -> Self {
        Self(Self::new(self.step(), enclosing).0 | self.0 & ONCE)
    }

    pub(super) fn once(self) -> Self {
        Self(self.0 | ONCE)
    }

    pub(super) fn is_once(self) -> bool {
        self.0 & ONCE != 0
    }

    pub(super) fn is_same_work(self, other: Self) -> bool {
        (self.step(), self.is_once()) == (other.step(), other.is_once())
    }
}

#[derive(Clone)]
pub(super) enum Enclosure {
    Data(AnyArc),
    /// Marks all that one call of a closure writes, with the author who called it.
    Attempt(ClosureId, Author),
}

/// All that has been put around steps, each with the one around that.
#[derive(Clone, Default)]
pub(super) struct Enclosures(Vec<(Enclosure, Enclosing)>);

impl Enclosures {
    /// The same author inside `value`, unless fifteen bits cannot count one more.
    pub(super) fn add(&mut self, value: Enclosure, author: Author) -> Option<Author> {
        let number = i16::try_from(self.0.len() + 1).ok()?;
        if self.0.is_empty() {
            self.0.reserve(8);
        }
        self.0.push((value, author.enclosing()));
        Some(author.with_enclosing(Enclosing(number as u16)))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Enclosure> {
        self.0.iter().map(|it| &it.0)
    }

    /// From the nearest outward.
    pub(super) fn around(&self, author: Author) -> impl Iterator<Item = &Enclosure> {
        let get = |it: Enclosing| self.0.get(usize::from(it.0).checked_sub(1)?);
        std::iter::successors(get(author.enclosing()), move |it| get(it.1)).map(|it| &it.0)
    }
}
