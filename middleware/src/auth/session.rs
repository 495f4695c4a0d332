//! What a session layer leaves in the request, and reading it.

use std::any::{Any, type_name};
use std::sync::Arc;

use tower_nav::{
    BoxError, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Redirect, StatusCode,
    Target,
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
    /// Its address also tells which layer loaded this.
    pub(super) login: Arc<Target>,
    pub(super) visitor: Result<Option<Arc<dyn Visitor>>, SharedError>,
}

impl Loaded {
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
    Loaded::of(nav)?.visitor?.map(downcast).transpose()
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
    let Loaded { login, visitor } = Loaded::of(nav)?;
    if let Some(visitor) = visitor? {
        return Ok(visitor);
    }
    let login = nav.href(Target::clone(&login)).map_err(|error| {
        format!("the login page of a `SessionLayer` must be in the app: {error}")
    })?;
    if login.path() == nav.location().path() {
        return Err(format!(
            "the login page `{login}` itself requires a login; move it out from behind the guard, \
             or give it empty `roles`"
        )
        .into());
    }
    Err(Redirect::to(login.with_query_pair(NEXT, nav.location().as_str())).into())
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
