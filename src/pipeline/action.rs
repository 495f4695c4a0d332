//! A route's actions: the last step before anything is fetched.

use std::future::poll_fn;
use std::task::Poll;

use http::{HeaderName, HeaderValue, StatusCode, Uri};
use tower::{BoxError, ServiceExt};

use super::outliving;
use super::plan::{Plan, wrong_request};
use crate::error::{self, Invalid, NavigationError, Redirect, ShowAgain, Target};
use crate::form::{ACTION, RETURN_TO, Submission};
use crate::headers;
use crate::location::{Location, without_default_port};
use crate::page::Name;
use crate::request::{NavigationRequest, Note};
use crate::step::erase::{self, Call};
use crate::step::{IntoRedirect, Step};

const DEFAULT_MAX_FORM_SIZE: usize = 2 * 1024 * 1024;

#[derive(Clone)]
pub(crate) struct Action {
    /// Empty for the action that has none.
    name: Name,
    pub(super) call: Call<Redirect>,
}

impl Action {
    pub(crate) fn new(
        name: Name,
        service: impl Step<NavigationRequest, Response: IntoRedirect>,
    ) -> Self {
        let call = erase::closure(async move |nav: NavigationRequest| {
            // One that is only waiting its turn has not begun, and is dropped with its request.
            let mut service = service.ready_oneshot().await.map_err(Into::into)?;
            nav.post().ok_or_else(wrong_request)?.call_action()?;
            let success = service.call(nav.clone()).await.map_err(Into::into)?;
            let redirect = success.into_redirect();
            Ok(redirect.unwrap_or_else(|| Redirect::to(same_page(&nav))))
        });
        Self { name, call }
    }
}

/// Gives where a success leads, or `None` if the form is refused and its page is to be shown again.
pub(super) async fn run_action<V: 'static>(
    plan: &Plan<V>,
    nav: NavigationRequest,
) -> Result<Option<Redirect>, BoxError> {
    let post = nav.post().ok_or_else(wrong_request)?;
    outliving::check_room(&nav, post)?;
    let limit = plan.levels.iter().rev().find_map(|it| it.max_form_size);
    let form = post
        .read(&nav, limit.unwrap_or(DEFAULT_MAX_FORM_SIZE))
        .await?;
    let action = choose(&plan.level_of(&nav).actions, form)?;

    // A retry joins the action that an earlier attempt began, unless that may be repeated.
    let outermost = plan.action_layers.first().unwrap_or(&action.call);
    let once = post.attempt().ok_or_else(wrong_request)?;
    let acted = outliving::see_through::<V>(once, outermost.clone(), &nav).await;
    nav.take_up(&acted);

    let error = match &acted.result {
        Ok(success) => return Ok(Some(success.clone().see_other().confirming(true))),
        Err(error) => error,
    };
    if let Some(raised) = error::find::<Redirect>(&**error) {
        return Err(raised.clone().see_other().confirming(false).into());
    }
    let invalid = Invalid::find(&**error).ok_or_else(|| error.clone())?;
    // This ends `awaits_action`, so `beside::join` starts the layouts and slots.
    post.refuse(form, invalid);
    let has_page = nav.route().is_some_and(|route| route.has_page());
    match (error::find::<ShowAgain>(&**error), has_page) {
        (None, true) => nav.set_status(StatusCode::UNPROCESSABLE_ENTITY),
        (None, false) => return Err(invalid.clone().into_error().into()),
        (Some(_), true) => nav.set_header(
            HeaderName::from_static(headers::ACTION),
            HeaderValue::from_static(headers::SHOWN_AGAIN),
        ),
        (Some(_), false) => return Err("`ShowAgain` needs a route that has a page".into()),
    }
    nav.write(Note::FailureCaching { is_allowed: false });
    // So that the layouts which have waited start before the route's fetch, as they do for a GET.
    yield_now().await;
    Ok(None)
}

/// A name that is not known never falls back on the unnamed action, which may do something else.
pub(super) fn choose<'a>(
    actions: &'a [Action],
    form: &Submission,
) -> Result<&'a Action, NavigationError> {
    let name = form.value(ACTION).unwrap_or_default();
    let message = match actions.iter().rfind(|it| it.name == name) {
        _ if form.values(ACTION).any(|other| other != name) => {
            "The form has two values for `_action`."
        }
        Some(action) => return Ok(action),
        None if name.is_empty() => "The form has no `_action`, and this page needs one.",
        None => "This page has no action with the name in the form's `_action`.",
    };
    Err(NavigationError::new(StatusCode::BAD_REQUEST).with_message(message))
}

/// The page that the form names, or else the route's own, the one that the form was on, or the home page.
fn same_page(nav: &NavigationRequest) -> Target {
    // It can be this route's own error page.
    let has_page = |it: &Location| {
        nav.table()
            .is_none_or(|table| table.check_size(it).is_ok() && table.methods_of(it).has_page)
    };
    let is_own = nav.route().is_some_and(|route| route.has_page());
    let named = nav.submission().value(RETURN_TO);
    let named = named
        .filter(|it| it.starts_with('/'))
        .and_then(|it| Location::parse(it).ok());
    match named.filter(has_page) {
        Some(page) => page.into(),
        None if is_own => nav.address().into(),
        None => referrer(nav)
            .filter(has_page)
            .map_or_else(|| "/".into(), Target::from),
    }
}

fn referrer(nav: &NavigationRequest) -> Option<Location> {
    let Some(http) = nav.http() else {
        return Location::parse(nav.referrer()?).ok();
    };
    let referrer: Uri = nav.referrer()?.parse().ok()?;
    let own = without_default_port(referrer.scheme_str()?, headers::host(http)?);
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
