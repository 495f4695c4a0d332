//! What a session layer leaves in the request, and reading it.

use std::any::{Any, type_name};
use std::sync::Arc;

use tower_nav::http::header::SET_COOKIE;
use tower_nav::{
    BoxError, Cause, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Redirect, RouteInfo,
    StatusCode, Target,
};

use super::Challenge;
use crate::util::SharedError;

/// The key in the login page's query that holds the return address.
pub(super) const NEXT: &str = "next";

/// The app's type for someone who is signed in.
pub trait Visitor: Any + MaybeSend + MaybeSync {
    /// Whether they have a role that [`roles`](super::RolesExt::roles) lists. By default they have
    /// none.
    fn has_role(&self, role: &str) -> bool {
        let _ = role;
        false
    }
}

/// The result of loading the session.
#[derive(Clone)]
pub(super) struct Loaded {
    login: Arc<Target>,
    visitor: Result<Option<Arc<dyn Visitor>>, SharedError>,
}

impl Loaded {
    /// `load` is the request that loaded the visitor.
    pub(super) fn new(
        login: Arc<Target>,
        visitor: Result<Option<Arc<dyn Visitor>>, SharedError>,
        load: &NavigationRequest,
    ) -> Self {
        let loaded = Self { login, visitor };
        // A hand-off or a renewed cookie is the visitor's own, though no step asks who they are.
        if load.has_written() {
            let is_signed_in = loaded.is_signed_in();
            load.on_response(move |response| {
                if is_signed_in || response.headers().contains_key(SET_COOKIE) {
                    response.make_private();
                }
            });
        }
        loaded
    }

    /// Keeps the hooks of steps inside the layer from making a private response public again.
    pub(super) fn protect(&self, nav: &NavigationRequest) {
        nav.on_response(|response| {
            if response.request().is_private() {
                response.make_private();
            }
        });
        self.tie_preload(nav);
    }

    /// A preloaded fetch that depends on the visitor is reused only if the next navigation has passed
    /// the same layer by then, and the visitor has not signed in or out.
    fn tie_preload(&self, nav: &NavigationRequest) {
        if nav.cause() == Cause::Preload {
            let then = self.clone();
            nav.reuse_if(move |next| {
                next.get_optional::<Self>().is_some_and(|now| {
                    Arc::ptr_eq(&now.login, &then.login)
                        && now.is_signed_in() == then.is_signed_in()
                })
            });
        }
    }

    pub(super) fn is_signed_in(&self) -> bool {
        matches!(self.visitor, Ok(Some(_)))
    }

    pub(super) fn of(nav: &NavigationRequest) -> Result<Self, BoxError> {
        let loaded = nav.get_optional::<Self>().ok_or(
            "no session has been loaded; add a `SessionLayer` before the step that needs it, and \
             keep that step out of a public cache",
        )?;
        loaded.tie_preload(nav);
        Ok(loaded)
    }
}

/// The visitor, or `None` if nobody is signed in.
///
/// # Errors
///
/// The session's error if it failed to load, and a 500 if no [`SessionLayer`](super::SessionLayer)
/// has run or its visitor is not a `U`.
pub fn visitor<U: Visitor + Clone>(nav: &NavigationRequest) -> Result<Option<U>, BoxError> {
    let loaded = Loaded::of(nav)?;
    if loaded.is_signed_in() {
        nav.make_private();
    }
    loaded.visitor?.map(downcast).transpose()
}

/// The visitor, who must be signed in.
///
/// # Errors
///
/// A redirect to the login page or a [401](Challenge) if nobody is, and otherwise as [`visitor`].
pub fn signed_in<U: Visitor + Clone>(nav: &NavigationRequest) -> Result<U, BoxError> {
    downcast(anyone(nav)?)
}

/// Like [`signed_in`], for a visitor of any type.
pub(super) fn anyone(nav: &NavigationRequest) -> Result<Arc<dyn Visitor>, BoxError> {
    let loaded = Loaded::of(nav)?;
    nav.make_private();
    if let Some(visitor) = loaded.visitor? {
        return Ok(visitor);
    }
    if let Some(refusal) = Challenge::refusal(nav) {
        return Err(refusal.into());
    }
    let login = nav.href(Target::clone(&loaded.login)).map_err(|error| {
        format!("the login page of a `SessionLayer` must be in the app: {error}")
    })?;
    if [nav.location().path(), nav.address().path()].contains(&login.path()) {
        return Err(format!(
            "the login page `{login}` itself requires a login; move it out from behind the guard, \
             or give it empty `roles`"
        )
        .into());
    }
    // A route of actions alone is nowhere to come back to.
    let login = match nav.route().is_none_or(RouteInfo::has_page) {
        true => login.with_query_pair(NEXT, nav.address().as_str()),
        false => login,
    };
    Err(Redirect::to(login).into())
}

pub(super) fn forbid_unless(admitted: bool) -> Result<(), BoxError> {
    if admitted {
        Ok(())
    } else {
        Err(NavigationError::new(StatusCode::FORBIDDEN).into())
    }
}

fn downcast<U: Visitor + Clone>(visitor: Arc<dyn Visitor>) -> Result<U, BoxError> {
    let visitor: &dyn Any = &*visitor;
    let wrong = || format!("the session's visitor is not a `{}`", type_name::<U>()).into();
    visitor.downcast_ref().cloned().ok_or_else(wrong)
}
