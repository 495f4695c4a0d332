//! A route's actions: the last step before anything is fetched.
//!
//! The navigation polls its action, so that no runtime is needed while somebody waits. If the
//! navigation is dropped, by a hang-up, a newer navigation or a timeout, the action goes on.

use std::future::poll_fn;
use std::marker::PhantomData;
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;

use http::{StatusCode, Uri, header};
use tower::{BoxError, ServiceExt};

use super::plan::{Plan, wrong_request};
use super::report::log_error;
use crate::error::panic::contain_async;
use crate::error::{self, Invalid, NavigationError, Redirect, Target};
use crate::form::{ACTION, Submission};
use crate::location::Location;
use crate::once::{Joined, Once};
use crate::page::Name;
use crate::platform::spawn;
use crate::request::{Acted, NavigationRequest, Note, Post};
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
    let limit = plan.levels.iter().rev().find_map(|it| it.max_form_size);
    let form = post
        .read(&nav, limit.unwrap_or(DEFAULT_MAX_FORM_SIZE))
        .await?;
    let action = choose(&plan.level_of(&nav).actions, form)?;

    // A retry joins the action that an earlier attempt began, unless that may be repeated.
    let outermost = plan.action_layers.first().unwrap_or(&action.call);
    let (call, own) = (outermost.clone(), nav.clone());
    let once = post.attempt().ok_or_else(wrong_request)?;
    let mut waiting = Waiting::<V> {
        action: Once::join(once, |_| act(call, own.open_action())),
        nav: &nav,
        view: PhantomData,
    };
    let acted = (&mut waiting.action).await;
    nav.take_up(&acted);

    let error = match &acted.result {
        Ok(success) => return Ok(Some(success.clone().see_other())),
        Err(error) => error,
    };
    if let Some(raised) = error::find::<Redirect>(&**error) {
        return Err(raised.clone().see_other().into());
    }
    let invalid = Invalid::find(&**error).ok_or_else(|| error.clone())?;
    // This ends `awaits_action`, so `beside::join` starts the layouts and slots.
    post.refuse(form, invalid);
    if !nav.route().is_some_and(|route| route.has_page()) {
        return Err(invalid.clone().into_error().into());
    }
    nav.set_status(StatusCode::UNPROCESSABLE_ENTITY);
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

/// The part of a submission that outlives a hang-up.
async fn act(action: Call<Redirect>, nav: NavigationRequest) -> Arc<Acted> {
    let _open = nav.hold_state();
    let result = contain_async(pin!(async { action(nav.clone()).await })).await;
    Arc::new(nav.end_action(result))
}

/// Has the action adopted, if this is dropped while that is under way.
struct Waiting<'a, V: 'static> {
    action: Joined<Arc<Acted>>,
    nav: &'a NavigationRequest,
    view: PhantomData<fn() -> V>,
}

impl<V> Drop for Waiting<'_, V> {
    fn drop(&mut self) {
        if !self.nav.post().is_some_and(Post::adopt) {
            return;
        }
        let (action, nav) = (self.action.clone(), self.nav.clone());
        let finishing = Box::pin(async move {
            // Nobody else is going to hear of a failure.
            if let Some(error) = action.await.failure() {
                log_error::<V>(&nav, &mut nav.classify(error.clone().into()));
            }
        });
        match self.nav.client() {
            Some(client) => client.adopt(finishing),
            None => spawn(finishing),
        }
    }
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
