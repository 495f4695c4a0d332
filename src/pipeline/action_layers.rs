//! The layers around a route's action. They run inside the part of a submission that outlives a hang-up.

use std::pin::pin;

use tower::{BoxError, ServiceExt};
use tower_layer::Layer;
use tower_service::Service;

use super::action::choose;
use super::plan::{Plan, wrong_request};
use crate::error::Redirect;
use crate::error::panic::contain_async;
use crate::request::{ClosureId, NavigationRequest, Part};
use crate::step::erase::{self, Call};
use crate::step::{Inner, Step};

/// Applies a layer once, for all the actions of a level.
pub(crate) fn action_layer<V: 'static, L>(layer: L) -> Call<Redirect>
where
    L: Layer<Inner<Redirect>, Service: Step<NavigationRequest, Response = Redirect>>,
{
    let id = ClosureId::new();
    let service = layer.layer(Inner::new(move |nav| run_inside::<V>(nav.open_closure(id))));
    erase::closure(async move |nav: NavigationRequest| {
        let mut service = service.ready_oneshot().await.map_err(Into::into)?;
        nav.post().ok_or_else(wrong_request)?.begin();
        let result = service.call(nav.clone()).await.map_err(Into::into);
        result.inspect_err(|_| nav.undo_success())
    })
}

/// One attempt at what is inside the layer that has `nav`: the next layer, or else the action.
async fn run_inside<V: 'static>(nav: NavigationRequest) -> Result<Redirect, BoxError> {
    let (Part::Action(outer), Some(post)) = (nav.place().part, nav.post()) else {
        return Err(wrong_request().into());
    };
    let (plan, place) = (Plan::<V>::of(&nav)?, nav.place());
    let inside = nav.at(place.with_part(Part::Action(outer + 1)));

    let success = match plan.action_layers.get(usize::from(outer) + 1) {
        Some(layer) => contain_async(pin!(layer(inside))).await?,
        None => {
            let action = choose(&plan.level_of(&nav).actions, nav.submission())?;
            let inside = inside.open_call();
            let result = contain_async(pin!((action.call)(inside.clone()))).await;
            if !post.is_repeatable() {
                inside.keep_through_retries();
            }
            result.inspect_err(|error| post.remember_failure(error))?
        }
    };
    nav.mark_success();
    Ok(success)
}
