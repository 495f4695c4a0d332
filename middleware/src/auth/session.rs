//! What a session layer leaves in the request, and reading it.

use std::any::{Any, type_name};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower_nav::http::header::SET_COOKIE;
use tower_nav::{
    BoxError, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Redirect, RouteInfo,
    StatusCode, Target,
};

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
    /// Whether a guard has asked, or a step has been told of a visitor who is signed in.
    is_used: Arc<AtomicBool>,
}

impl Loaded {
    /// `load` is the request that loaded the visitor.
    pub(super) fn new(
        login: Arc<Target>,
        visitor: Result<Option<Arc<dyn Visitor>>, SharedError>,
        load: &NavigationRequest,
    ) -> Self {
        let is_used = Arc::default();
        let loaded = Self {
            login,
            visitor,
            is_used,
        };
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

    /// Keeps the response out of shared caches, if it turns out to depend on the visitor.
    pub(super) fn protect(&self, nav: &NavigationRequest) {
        let is_used = self.is_used.clone();
        nav.on_response(move |response| {
            if is_used.load(Ordering::Relaxed) {
                response.make_private();
            }
        });
    }

    fn is_signed_in(&self) -> bool {
        matches!(self.visitor, Ok(Some(_)))
    }

    fn of(nav: &NavigationRequest) -> Result<Self, BoxError> {
        nav.get().map_err(|_| {
            "no session has been loaded; add a `SessionLayer` before the step that needs it, and \
             keep that step out of a public cache"
                .into()
        })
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
    loaded
        .is_used
        .fetch_or(loaded.is_signed_in(), Ordering::Relaxed);
    loaded.visitor?.map(downcast).transpose()
}

/// The visitor, who must be signed in.
///
/// # Errors
///
/// A redirect to the login page if nobody is, and otherwise as [`visitor`].
pub fn signed_in<U: Visitor + Clone>(nav: &NavigationRequest) -> Result<U, BoxError> {
    downcast(anyone(nav)?)
}

/// Like [`signed_in`], for a visitor of any type.
pub(super) fn anyone(nav: &NavigationRequest) -> Result<Arc<dyn Visitor>, BoxError> {
    let loaded = Loaded::of(nav)?;
    loaded.is_used.store(true, Ordering::Relaxed);
    if let Some(visitor) = loaded.visitor? {
        return Ok(visitor);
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
