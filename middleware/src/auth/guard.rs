use tower_nav::{BoxError, BoxFuture, Location, MaybeSend, MaybeSync, NavigationRequest};

use super::session::{NEXT, anyone, forbid_unless};
use super::{Visitor, signed_in};

/// A before filter that admits anyone who is signed in.
///
/// Others go to the login page, with the whole URL that they asked for as its `next`.
///
/// ```
/// # use tower_nav::{Html, Route};
/// use tower_nav_middleware::auth::require_login;
///
/// let account = Route::show(|_| Html::text("Your account")).before(require_login);
/// ```
///
/// # Errors
///
/// That redirect, or the reason why there is no session.
pub async fn require_login(nav: NavigationRequest) -> Result<(), BoxError> {
    anyone(&nav).map(drop)
}

/// Makes a before filter that [requires a login](require_login), and refuses with a 403 unless
/// `predicate` holds. If the predicate fails, so does the navigation.
///
/// ```
/// # use tower_nav::{Html, Route};
/// # #[derive(Clone)] struct User { id: u32 }
/// # impl tower_nav_middleware::auth::Visitor for User {}
/// use tower_nav_middleware::auth::require;
///
/// let own_profile = require(async |nav, user: User| Ok(user.id == nav.param::<u32>("id")?));
/// let settings = Route::show(|_| Html::text("Settings")).before(own_profile);
/// ```
pub fn require<U, F, Fut>(
    predicate: F,
) -> impl FnOnce(NavigationRequest) -> BoxFuture<'static, Result<(), BoxError>>
+ Clone
+ MaybeSend
+ MaybeSync
where
    U: Visitor + Clone,
    F: FnOnce(NavigationRequest, U) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
    Fut: Future<Output = Result<bool, BoxError>> + MaybeSend,
{
    move |nav| {
        Box::pin(async move {
            let visitor = signed_in(&nav)?;
            forbid_unless(predicate(nav, visitor).await?)
        })
    }
}

/// On the login page, where the visitor was going: its `next`, or else the app's home page.
///
/// A `next` that leads off the site is ignored. A handler outside the router gets the same check from
/// [`Location::parse`].
pub fn return_address(nav: &NavigationRequest) -> Location {
    let next = nav.location().query_pairs().find(|(key, _)| key == NEXT);
    next.filter(|(_, url)| !url.is_empty())
        .and_then(|(_, url)| Location::parse(&url).ok())
        .unwrap_or_else(|| nav.href("/").unwrap_or_default())
}
