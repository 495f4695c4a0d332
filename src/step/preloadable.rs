//! The one place where a fetch meets a preload. An app with no fetch does not download it.

use std::sync::Arc;

use super::erase::{Call, Running};
use crate::platform::{AnyBox, dyn_shared};
use crate::request::{FetchKey, FetchMode, NavigationRequest};

/// A `dyn Fn` would do, but has three methods to compile for each route.
pub(super) trait ErasedFetch {
    fn call(&self, nav: NavigationRequest) -> Running<AnyBox>;
}

/// Makes a fetch obey the navigation's [`FetchMode`].
pub(super) fn preloadable(fetch: Box<dyn_shared!(ErasedFetch)>) -> Call<AnyBox> {
    Arc::new(move |nav| match &nav.mode().fetches {
        FetchMode::Preload(preload) if let Some(key) = key(&nav) => {
            let (fetching, nav) = (fetch.call(nav.clone()), nav.clone());
            let with_notes = async move {
                let (data, step) = (fetching.await?, nav.step());
                Ok((data, nav.journal().notes_by(step.level(), step.kind())))
            };
            Box::pin(preload.park(key, Box::pin(with_notes)))
        }
        FetchMode::TakeOver(preload)
            if let Some(parked) = key(&nav).and_then(|key| preload.take_fetch(&key)) =>
        {
            Box::pin(async move {
                let (data, notes) = parked.await?;
                notes.into_iter().for_each(|note| nav.write(note));
                Ok(data)
            })
        }
        _ => fetch.call(nav),
    })
}

fn key(nav: &NavigationRequest) -> Option<FetchKey> {
    let levels = &nav.matched()?.entry().levels;
    Some(FetchKey {
        level: levels.get(usize::from(nav.step().level()))?.clone(),
        kind: nav.step().kind(),
        location: nav.location().clone(),
    })
}
