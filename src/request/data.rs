//! The typed values that a request carries.

use std::any::type_name;
use std::sync::Arc;

use super::NavigationRequest;
use super::journal::Note;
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

    /// The value of type `T` that a step attached, or else the [state](crate::Scope::state) of that
    /// type in the nearest scope.
    ///
    /// # Errors
    ///
    /// A 500 that names the type, if there is no such value.
    pub fn get<T: Clone + 'static>(&self) -> Result<T, NavigationError> {
        let value = self.find_data(&|value| value.is::<T>());
        cloned(value).ok_or_else(|| {
            let advice = match self.source().is_anonymous {
                true => "the request is anonymous, as in a public cache, and so has no typed data",
                false => "`insert` it in an earlier step",
            };
            NavigationError::missing(type_name::<T>(), advice)
        })
    }

    pub(crate) fn find_data(&self, wanted: &dyn Fn(&AnyArc) -> bool) -> Option<AnyArc> {
        self.journal().read(|journal| {
            let attached = journal.notes.iter().rev().find_map(|(_, note)| match note {
                Note::Data(value) if wanted(value) => Some(value.clone()),
                _ => None,
            });
            // Outward from the step that asks, and only then inward, for a hook or a handler.
            let own = self.step().level();
            let around = journal.stays.partition_point(|(level, _)| *level <= own);
            let (outer, inner) = journal.stays.split_at(around);
            let mut stays = outer.iter().rev().chain(inner);
            attached.or_else(|| stays.find_map(|(_, stay)| stay.find(wanted)))
        })
    }

    /// Sets a value for the layouts to read. The last write of a type wins.
    pub fn set_layout_data<T: Clone + MaybeSend + MaybeSync + 'static>(&self, value: T) {
        self.write(Note::LayoutData(Arc::new(value)));
    }

    /// The layout data of type `T`: its default, unless a step of this navigation has set it.
    pub fn layout_data<T: Clone + Default + 'static>(&self) -> T {
        let value = self.journal().find_last(|_, note| match note {
            Note::LayoutData(value) if value.is::<T>() => Some(value.clone()),
            _ => None,
        });
        cloned(value).unwrap_or_default()
    }

    /// The nearest metadata of type `T`: the route's, or else that of the innermost scope with any.
    pub fn metadata<T: Clone + 'static>(&self) -> Option<T> {
        cloned(self.find_metadata(&|value| value.is::<T>()).pop())
    }

    /// All metadata of type `T`, from the root to the route: breadcrumbs, say.
    ///
    /// Fixed values are there from the start, and computed ones once their fetch is done. On an
    /// error page the chain ends with the last scope that the page is shown inside.
    pub fn metadata_chain<T: Clone + 'static>(&self) -> Vec<T> {
        let values = self.find_metadata(&|value| value.is::<T>());
        values
            .into_iter()
            .filter_map(|value| cloned(Some(value)))
            .collect()
    }

    fn find_metadata(&self, wanted: &dyn Fn(&AnyArc) -> bool) -> Vec<AnyArc> {
        let levels = self
            .matched()
            .map_or(&[][..], |matched| &matched.entry().levels);
        let visible = self.journal().read(|it| it.error_page_levels);
        let computed = self.journal().find_all(|by, note| match note {
            Note::Metadata(value) if wanted(value) => Some((by.level(), value.clone())),
            _ => None,
        });

        let mut chain = Vec::new();
        for (level, info) in (0..visible.unwrap_or(u16::MAX)).zip(levels) {
            chain.extend(info.metadata.iter().filter(|value| wanted(value)).cloned());
            let own = computed.iter().filter(|(at, _)| *at == level);
            chain.extend(own.map(|(_, value)| value.clone()));
        }
        chain
    }

    /// The router's [config](crate::RouterBuilder::config) of type `T`.
    ///
    /// # Errors
    ///
    /// A 500 that names the type, if the router has no such config.
    pub fn config<T: 'static>(&self) -> Result<&T, NavigationError> {
        let own = self
            .matched()
            .into_iter()
            .flat_map(|matched| &matched.table.settings.config);
        let handed_off = self.client().into_iter().flat_map(|client| &client.config);
        let values = own.map(|config| &config.value).chain(handed_off);
        let value = values.rev().find_map(|value| value.downcast_ref());
        let advice = "give it to the router with `config`";
        value.ok_or_else(|| NavigationError::missing(type_name::<T>(), advice))
    }
}

fn cloned<T: Clone + 'static>(value: Option<AnyArc>) -> Option<T> {
    value?.downcast_ref().cloned()
}
