//! The typed data that steps pass to one another, and which of it each step reads.

use std::any::{TypeId, type_name};
use std::sync::Arc;

use super::NavigationRequest;
use super::log::{Kind, Topic};
use super::note::Note;
use super::place::{Part, Place};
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
    #[must_use]
    pub fn with_data<T: Clone + MaybeSend + MaybeSync + 'static>(&self, value: T) -> Self {
        self.clone().enclosed_by(Arc::new(value))
    }

    pub(super) fn enclosed_by(mut self, value: AnyArc) -> Self {
        let note = Note::EnclosingData(value);
        let frame = self
            .log()
            .lock(Some(Topic::All(Kind::Enclosing)))
            .write(self.frame, self.place, note);
        self.frame = frame;
        self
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
            let advice = match self.input().is_anonymous {
                true => "the request is anonymous, as in a public cache, and so has no typed data",
                false => "`insert` it in an earlier step",
            };
            NavigationError::missing(type_name::<T>(), advice)
        })
    }

    /// Like [`get`](Self::get), for a value that may be absent.
    pub fn get_optional<T: Clone + 'static>(&self) -> Option<T> {
        cloned(self.find_data(TypeId::of::<T>()))
    }

    /// Looks in the order that [`get`](Self::get) lists.
    pub(super) fn find_data(&self, wanted: TypeId) -> Option<AnyArc> {
        let attached = |origins: &[Origin]| {
            self.read(|view| {
                let is_wanted = |value: &&AnyArc| (***value).type_id() == wanted;
                let mut around = view.log.around(self.frame).map(|it| view.log.entry(it));
                let last = |origin: &Origin| {
                    view.log.on(Topic::Data(wanted)).find_map(|id| {
                        let entry = view.log.entry(id);
                        let (own, value) = data_for(self.place, entry.place, entry.note()?)?;
                        (own == *origin && view.survives(id)).then_some(value)
                    })
                };
                let enclosing = around.find_map(|it| it.note()?.data().filter(is_wanted));
                enclosing.or_else(|| origins.iter().find_map(last)).cloned()
            })
        };
        let origins = match self.place.is_after_steps() {
            true => &[Origin::OwnFetch, Origin::Earlier][..],
            false => &[Origin::Earlier],
        };
        attached(origins)
            .or_else(|| self.find_state(wanted))
            .or_else(|| attached(&[Origin::Beside]))
    }

    /// Every value of this type that was attached, the last first.
    pub(crate) fn all_data<T: Clone + 'static>(&self) -> Vec<T> {
        let values = self.read(|view| {
            let ids = view.log.on(Topic::Data(TypeId::of::<T>()));
            Vec::from_iter(ids.map(|id| view.log.entry(id).note()?.data().cloned()))
        });
        values.into_iter().filter_map(cloned).collect()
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

fn data_for(reader: Place, writer: Place, note: &Note) -> Option<(Origin, &AnyArc)> {
    let is_own_fetch =
        reader.is_after_steps() && (writer.depth, writer.part) == (reader.depth, Part::Layout);
    match (note, reader.runs_beside(writer)) {
        (Note::EnclosingData(value), _) if is_own_fetch => Some((Origin::OwnFetch, value)),
        (Note::Data(value) | Note::EnclosingData(value), false) => Some((Origin::Earlier, value)),
        (Note::Data(value), true) if reader.is_guard() => Some((Origin::Beside, value)),
        (Note::Data(value), true) => Some((Origin::Earlier, value)),
        _ => None,
    }
}

pub(super) fn cloned<T: Clone + 'static>(value: Option<AnyArc>) -> Option<T> {
    value?.downcast_ref().cloned()
}
