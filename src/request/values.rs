//! The values that belong to the page or the table, and not to a step: layout data, metadata, config.

use std::any::type_name;
use std::sync::Arc;

use tower::BoxError;

use super::data::cloned;
use super::log::{Item, Kind, Topic};
use super::note::Note;
use super::{Depth, NavigationRequest};
use crate::error::panic::contain;
use crate::error::{self, NavigationError};
use crate::platform::{AnyArc, MaybeSend, MaybeSync, is_same_type};

impl NavigationRequest {
    /// Sets a value for the layouts to read. The last write of a type wins.
    pub fn set_layout_data<T: Clone + MaybeSend + MaybeSync + 'static>(&self, value: T) {
        self.write(Note::LayoutData(Arc::new(value)));
    }

    /// For a page that is displayed, whose log must not grow with each value that it is given.
    pub(crate) fn replace_layout_data(&self, value: AnyArc) {
        let mut log = self.log().lock(Some(Topic::All(Kind::Page)));
        let last = log.on(Topic::All(Kind::Page)).find(|id| {
            matches!(log.entry(*id).note(), Some(Note::LayoutData(it)) if is_same_type(it, &value))
        });
        let note = Note::LayoutData(value);
        match last.filter(|id| log.entry(*id).place == self.place) {
            Some(own) => {
                let earlier = std::mem::replace(&mut log.entry_mut(own).item, Item::Note(note));
                drop((log, earlier));
            }
            None => _ = log.write(self.frame, self.place, note),
        }
    }

    /// The layout data of type `T`: its default, unless a step of this navigation has set it.
    pub fn layout_data<T: Clone + Default + 'static>(&self) -> T {
        let value = self.last_note(Kind::Page, |_, note| match note {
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
        let visible = self.error_page_levels().map_or(usize::MAX, usize::from);
        let computed = self.notes(Kind::Metadata, |by, note| match note {
            Note::Metadata(value) if wanted(value) => Some((by.level(), value.clone())),
            _ => None,
        });

        let mut chain = Vec::new();
        for (level, info) in (0..visible).zip(levels) {
            chain.extend(info.metadata.iter().filter(|value| wanted(value)).cloned());
            let own = computed.iter().rev().filter(|(at, _)| *at == level);
            chain.extend(own.map(|(_, value)| value.clone()));
        }
        chain
    }

    /// On an error page, how many levels it is shown inside.
    pub(crate) fn error_page_levels(&self) -> Option<Depth> {
        self.last_note(Kind::ErrorPage, |_, note| match note {
            Note::ErrorPage { visible } => Some(*visible),
            _ => None,
        })
    }

    /// A step's error with its status: its own, one that the router [gives it](crate::RouterBuilder::map_error),
    /// or 500.
    pub(crate) fn classify(&self, error: BoxError) -> NavigationError {
        let maps = self.table().map_or(&[][..], |it| &it.settings.error_maps);
        if maps.is_empty() || error::find::<NavigationError>(&*error).is_some() {
            return error.into();
        }
        match contain(|| Ok(maps.iter().find_map(|map| map(&*error)))) {
            Ok(Some(mapped)) => mapped.with_source(error),
            Ok(None) => error.into(),
            Err(panic) => panic.into(),
        }
    }

    /// The router's [config](crate::RouterBuilder::config) of type `T`.
    ///
    /// # Errors
    ///
    /// A 500 that names the type, if the router has no such config.
    pub fn config<T: 'static>(&self) -> Result<&T, NavigationError> {
        let own = self.table().into_iter().flat_map(|it| &it.settings.config);
        let handed_off = self.client().into_iter().flat_map(|client| client.config());
        let values = own.map(|config| &config.value).chain(handed_off);
        let value = values.rev().find_map(|value| value.downcast_ref());
        let advice = "give it to the router with `config`";
        value.ok_or_else(|| NavigationError::missing(type_name::<T>(), advice))
    }
}
