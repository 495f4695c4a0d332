use std::sync::Arc;

use tower_nav::{BoxError, MaybeSend, NavigationRequest, Route, RouterBuilder, Scope};

use super::session::{anyone, forbid_unless};

/// Adds [`roles`](Self::roles) to routes, scopes and the router's builder.
pub trait RolesExt: sealed::Sealed {
    /// Admits only visitors who have [one of these roles](super::Visitor::has_role). An empty list
    /// makes it public.
    ///
    /// The nearest list counts: a route's takes the place of its scope's, whether it is wider or
    /// narrower. The check is a before filter, so it must come after the
    /// [`SessionLayer`](super::SessionLayer), and it runs before any fetch of this level.
    #[must_use]
    fn roles<'a>(self, roles: impl IntoIterator<Item = &'a str>) -> Self;
}

mod sealed {
    #[expect(unnameable_types, reason = "that is the seal")]
    pub trait Sealed {}
}

/// Private, so that roles cannot be declared without being enforced.
#[derive(Clone)]
struct Roles(Arc<[Box<str>]>);

/// Every level with roles checks the nearest list, so a scope lets in whom one of its routes admits,
/// and fetches nothing for one whom that route is going to refuse.
async fn check(nav: NavigationRequest) -> Result<(), BoxError> {
    let Some(Roles(roles)) = nav.metadata() else {
        return forbid_unless(false);
    };
    if roles.is_empty() {
        return Ok(());
    }
    let visitor = anyone(&nav)?;
    forbid_unless(roles.iter().any(|role| visitor.has_role(role)))
}

macro_rules! impl_roles {
    ($($level:ident),+) => {$(
        impl<V> sealed::Sealed for $level<V> {}

        impl<V: MaybeSend + 'static> RolesExt for $level<V> {
            fn roles<'a>(self, roles: impl IntoIterator<Item = &'a str>) -> Self {
                self.metadata(Roles(roles.into_iter().map(Box::from).collect())).before(check)
            }
        }
    )+};
}

impl_roles!(Route, Scope, RouterBuilder);
