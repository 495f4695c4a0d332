//! The typed data that steps pass to one another, and which of it each step reads.

use std::any::type_name;
use std::sync::Arc;

use super::NavigationRequest;
use super::author::{Enclosing, Enclosure};
use super::note::Note;
use super::stay::find_state;
use super::step_id::{StepId, StepKind};
use crate::error::NavigationError;
use crate::platform::{AnyArc, MaybeSend, MaybeSync};

impl NavigationRequest {
    /// Attaches a value, which all later steps and error handlers can [`get`](Self::get).
    /// It takes the place of any earlier value of its type.
    ///
    /// The request owns the value, so one that holds a clone of the request is never freed.
    pub fn insert<T: Clone + MaybeSend + MaybeSync + 'static>(&self, value: T) {
        self.write(Note::Data(Arc::new(value)));
    }

    /// A handle for a layer to pass inward. Every step that gets it, or is inside one that does,
    /// [reads](Self::get) this value, whatever other steps attach.
    ///
    /// Use it for what a guard relies on, such as who the visitor is. A step that runs beside the
    /// layer never reads the value. One that runs after it does, unless another value encloses it.
    ///
    /// ```
    /// # fn main() -> Result<(), tower_nav::BoxError> {
    /// let nav = tower_nav::NavigationRequest::parse("/")?;
    /// let staff = nav.with_data("staff");
    /// let customer = staff.with_data("customer");
    /// assert_eq!((staff.get::<&str>()?, customer.get::<&str>()?), ("staff", "customer"));
    /// # Ok(()) }
    /// ```
    ///
    /// # Panics
    ///
    /// If it and closures that are services have been called over 32,767 times in one navigation.
    #[must_use]
    pub fn with_data<T: Clone + MaybeSend + MaybeSync + 'static>(&self, value: T) -> Self {
        let (value, mut inner): (AnyArc, _) = (Arc::new(value), self.clone());
        self.write(Note::EnclosingData(value.clone()));
        let enclosed = self
            .journal()
            .lock()
            .enclosures
            .add(Enclosure::Data(value), self.author);
        inner.author = enclosed.expect("too many calls of `with_data` in one navigation");
        inner
    }

    /// Notes the data that the layers up to this handle's step put around the rest of the plan.
    pub(crate) fn enter(&self) {
        if self.author.enclosing() != Enclosing::default() {
            self.write(Note::Entered(self.author.enclosing()));
        }
    }

    /// A handle with the data that enclosed the inside of `level`, for what runs when the layers
    /// have returned: a layout's show, a handler or a hook.
    #[inline]
    pub(crate) fn inside(&self, level: u16) -> Self {
        let entered = self.journal().find_last(|by, note| match note {
            Note::Entered(enclosing) if by.level() <= level => Some(*enclosing),
            _ => None,
        });
        let mut nav = self.clone();
        nav.author = entered.map_or(self.author, |it| self.author.with_enclosing(it));
        nav
    }

    /// The value of type `T` for this step. It is the first there is of these:
    ///
    /// 1. The nearest that a layer put [around](Self::with_data) the step.
    /// 2. The last that a step attached.
    /// 3. The [state](crate::Scope::state) of that type in the nearest scope.
    ///
    /// A filter or a layer can be a guard, so for one of those a value comes last of all if it is
    /// from a layout's fetch or a slot that runs beside it.
    ///
    /// # Errors
    ///
    /// A 500 that names the type, if there is no such value.
    pub fn get<T: Clone + 'static>(&self) -> Result<T, NavigationError> {
        self.get_optional().ok_or_else(|| {
            let advice = match self.source().is_anonymous {
                true => "the request is anonymous, as in a public cache, and so has no typed data",
                false => "`insert` it in an earlier step",
            };
            NavigationError::missing(type_name::<T>(), advice)
        })
    }

    /// Like [`get`](Self::get), for a value that may be absent.
    pub fn get_optional<T: Clone + 'static>(&self) -> Option<T> {
        cloned(self.find_data(&mut |value| value.is::<T>()))
    }

    /// Offers `wanted` the values in the order that [`get`](Self::get) lists, until it takes one.
    pub(crate) fn find_data(&self, wanted: &mut dyn FnMut(&AnyArc) -> bool) -> Option<AnyArc> {
        let step = self.step();
        self.journal().read(|journal| {
            for enclosure in journal.enclosures.around(self.author) {
                if let Enclosure::Data(value) = enclosure
                    && wanted(value)
                {
                    return Some(value.clone());
                }
            }

            let last = |origin, wanted: &mut dyn FnMut(&AnyArc) -> bool| {
                let mut notes = journal.notes.iter().rev();
                notes.find_map(|(by, note)| match data_for(step, by.step(), note)? {
                    (own, value) if own == origin && wanted(value) => Some(value.clone()),
                    _ => None,
                })
            };
            // Outward from the step that asks, and only then inward, for a hook or a handler.
            let around = journal.stays.partition_point(|it| it.0 <= step.level());
            let (outer, inner) = journal.stays.split_at(around);
            let mut stays = outer.iter().rev().chain(inner);
            last(Origin::OwnFetch, wanted)
                .or_else(|| last(Origin::Earlier, wanted))
                .or_else(|| stays.find_map(|(_, stay)| stay.find(wanted)))
                .or_else(|| find_state(&journal.held_states, wanted))
                .or_else(|| last(Origin::Beside, wanted))
        })
    }
}

/// Where a value comes from, as the step that asks sees it.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// A layer on the fetch of the layout whose show asks.
    OwnFetch,
    Earlier,
    Beside,
}

fn data_for(reader: StepId, writer: StepId, note: &Note) -> Option<(Origin, &AnyArc)> {
    let is_own_fetch =
        reader.is_after_plan() && writer.is_same_part(reader.with_kind(StepKind::Layout));
    match (note, reader.runs_beside(writer)) {
        (Note::EnclosingData(value), _) if is_own_fetch => Some((Origin::OwnFetch, value)),
        (Note::Data(value) | Note::EnclosingData(value), false) => Some((Origin::Earlier, value)),
        (Note::Data(value), true) if reader.kind() == StepKind::Filter => {
            Some((Origin::Beside, value))
        }
        (Note::Data(value), true) => Some((Origin::Earlier, value)),
        _ => None,
    }
}

pub(super) fn cloned<T: Clone + 'static>(value: Option<AnyArc>) -> Option<T> {
    value?.downcast_ref().cloned()
}
