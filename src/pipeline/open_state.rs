//! Opening a scope's state, once its filters have passed.

use std::sync::Arc;

use tower::BoxError;

use super::plan::Plan;
use crate::request::{FetchMode, NavigationRequest, Stay};

/// The last before filter of a level that has state.
pub(super) async fn open_state<V: 'static>(nav: NavigationRequest) -> Result<(), BoxError> {
    let level = &Plan::<V>::of(&nav)?.levels[usize::from(nav.step().level())];
    if let Some(stay) = enter_stay(&nav) {
        for open in level.states.iter().skip(stay.states().len()) {
            stay.add(open(nav.clone()).await?);
            nav.journal().keep(nav.step());
        }
    }
    Ok(())
}

/// Goes on with the scope's stay if an earlier attempt, a client or a preload has one, or begins one.
fn enter_stay(nav: &NavigationRequest) -> Option<Arc<Stay>> {
    let level = nav.step().level();
    if let Some(stay) = nav.journal().stay(level) {
        return Some(stay);
    }
    let scope = nav.matched()?.entry().scopes().get(usize::from(level))?;
    let live = nav.live_scopes().get(usize::from(level));
    let stay = match (live, &nav.mode().fetches) {
        (Some(live), _) => Some(live.stay.clone()),
        (None, FetchMode::Run) => None,
        (None, FetchMode::Preload(it) | FetchMode::TakeOver(it)) => {
            it.take_stay(scope, nav.params())
        }
    };
    let stay = stay.unwrap_or_else(|| Stay::new(scope, nav.params()));

    nav.journal().lock().stays.push((level, stay.clone()));
    match (live, &nav.mode().fetches) {
        (Some(_), _) => {}
        (None, FetchMode::Preload(preload)) => preload.park_stay(stay.clone()),
        (None, _) => nav.journal().lock().own_stays.push((level, stay.clone())),
    }
    Some(stay)
}
