//! A route's actions: the last step before anything is fetched.

use std::future::poll_fn;
use std::task::Poll;

use http::{StatusCode, Uri, header};
use tower::{BoxError, ServiceExt};

use super::run_once::run_once;
use crate::error::{self, Invalid, NavigationError, Redirect, Target};
use crate::form::{ACTION, Submission};
use crate::location::Location;
use crate::page::Name;
use crate::request::{NavigationRequest, Note, Post};
use crate::step::erase::{self, Call};
use crate::step::{IntoRedirect, Step};
use crate::table::RouteInfo;

/// Metadata of a route, which has one for each of its actions.
#[derive(Clone)]
pub(crate) struct Action {
    /// Empty for the action that has none.
    name: Name,
    pub(super) call: Call<Redirect>,
}

/// Metadata: the most bytes that a form's body may have.
#[derive(Clone)]
pub(crate) struct MaxFormSize(pub(crate) usize);

const DEFAULT_MAX_FORM_SIZE: usize = 2 * 1024 * 1024;

impl Action {
    pub(crate) fn new(
        name: Name,
        service: impl Step<NavigationRequest, Response: IntoRedirect>,
    ) -> Self {
        let call = erase::closure(async move |nav: NavigationRequest| {
            // One that is only waiting its turn has not begun, and is dropped with its request.
            let mut service = service.ready_oneshot().await.map_err(Into::into)?;
            if !nav.post().is_some_and(Post::begin) {
                return Err("the action was cut short, and is not run again".into());
            }
            let success = service.call(nav.clone()).await.map_err(Into::into)?;
            let redirect = success.into_redirect();
            Ok(redirect.unwrap_or_else(|| Redirect::to(same_page(&nav))))
        });
        Self { name, call }
    }
}

/// Lets a submission go on to the page only if its action refuses the form.
pub(super) async fn submit<V: 'static>(nav: NavigationRequest) -> Result<(), BoxError> {
    let (Some(post), Some(route)) = (nav.post(), nav.route()) else {
        return Ok(());
    };
    let limit = route.metadata::<MaxFormSize>();
    let form = post
        .read(limit.map_or(DEFAULT_MAX_FORM_SIZE, |it| it.0))
        .await?;
    let action = choose(route, form)?;

    let ended = run_once::<V>(&nav, post, action).await?;
    post.restate(&nav);
    if let Some(redirect) = error::find::<Redirect>(&**ended) {
        return Err(redirect.clone().see_other().into());
    }
    let Some(invalid) = Invalid::find(&**ended) else {
        return Err(ended.clone().into());
    };

    post.refuse(form, invalid);
    if !route.has_page() {
        return Err(invalid.clone().into_error().into());
    }
    nav.set_status(StatusCode::UNPROCESSABLE_ENTITY);
    // So that it is not cached as the route's pages are.
    nav.write(Note::Failed);
    // So that the layouts which have waited start before the route's fetch, as they do for a GET.
    yield_now().await;
    Ok(())
}

/// A name that is not known never falls back on the unnamed action, which may do something else.
fn choose<'a>(route: &'a RouteInfo, form: &Submission) -> Result<&'a Action, NavigationError> {
    let name = form.value(ACTION).unwrap_or_default();
    let message = match route.all_metadata::<Action>().find(|it| it.name == name) {
        _ if form.values(ACTION).any(|other| other != name) => {
            "The form has two values for `_action`."
        }
        Some(action) => return Ok(action),
        None if name.is_empty() => "The form has no `_action`, and this page needs one.",
        None => "This page has no action with the name in the form's `_action`.",
    };
    Err(NavigationError::new(StatusCode::BAD_REQUEST).with_message(message))
}

/// For a route that has no page, it is the one that the form was on, or else the home page.
fn same_page(nav: &NavigationRequest) -> Target {
    if nav.route().is_some_and(|route| route.has_page()) {
        return nav.address().into();
    }
    // It can be this route's own error page.
    let has_page = |it: &Location| {
        nav.table()
            .is_none_or(|table| table.methods_of(it).has_page)
    };
    referrer(nav)
        .filter(has_page)
        .map_or_else(|| "/".into(), Target::from)
}

fn referrer(nav: &NavigationRequest) -> Option<Location> {
    let Some(http) = nav.http() else {
        return Location::parse(nav.referrer()?).ok();
    };
    let referrer: Uri = nav.referrer()?.parse().ok()?;
    let host = || http.headers.get(header::HOST)?.to_str().ok();
    let own = http.uri.authority().map(|it| it.as_str()).or_else(host)?;
    (referrer.authority()? == own).then(|| Location::from_uri(&referrer))
}

async fn yield_now() {
    let mut has_yielded = false;
    poll_fn(|cx| {
        if std::mem::replace(&mut has_yielded, true) {
            return Poll::Ready(());
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}
