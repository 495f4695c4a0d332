//! The filters that every navigation passes.

use tower::{ServiceBuilder, ServiceExt};
use tower_nav::{
    BoxError, HandOffLayer, Html, NavigationError, NavigationRequest, Redirect, RouterBuilder,
    StatusCode, step_fn,
};

use crate::Api;
use crate::model::{Session, User};

pub(crate) fn around(router: RouterBuilder<Html>, api: &Api) -> RouterBuilder<Html> {
    let api = api.clone();
    let session = ServiceBuilder::new()
        .layer(HandOffLayer::new("session"))
        .service(step_fn(async move |nav| api.session(&nav).await));
    router.before(async move |nav| {
        nav.insert(load(session, nav.clone()).await?);
        Ok(())
    })
}

pub(crate) fn user(nav: &NavigationRequest) -> Option<User> {
    nav.get::<Session>().ok()?.user
}

pub(crate) async fn members(nav: NavigationRequest) -> Result<(), BoxError> {
    let login = nav
        .href("/login")?
        .with_query_pair("next", nav.location().as_str());
    user(&nav)
        .map(drop)
        .ok_or_else(|| Redirect::to(login).into())
}

pub(crate) async fn admins(nav: NavigationRequest) -> Result<(), BoxError> {
    match user(&nav) {
        Some(user) if !user.is_admin() => Err(NavigationError::new(StatusCode::FORBIDDEN).into()),
        _ => members(nav).await,
    }
}

fn load(
    step: impl tower_nav::Step<NavigationRequest, Response = Session>,
    nav: NavigationRequest,
) -> tower_nav::BoxFuture<'static, Result<Session, BoxError>> {
    Box::pin(async { step.oneshot(nav).await.map_err(Into::into) })
}
