//! An action that outlives its navigation.
//!
//! The navigation polls its action, so that no runtime is needed while somebody waits. If the
//! navigation is dropped, by a hang-up, a newer navigation or a timeout, the action goes on.

use std::marker::PhantomData;
use std::pin::pin;
use std::sync::Arc;

use http::header::RETRY_AFTER;
use http::{HeaderValue, StatusCode};

use super::report::log_error;
use crate::error::panic::contain_async;
use crate::error::{NavigationError, Redirect};
use crate::once::{Joined, Once};
use crate::platform::{Span, current_span, in_span, log_failure, spawn};
use crate::request::{Acted, NavigationRequest, Post};
use crate::step::erase::Call;
use crate::table::RunningActions;

/// Refuses a new submission while too many actions have outlived their requests.
pub(super) fn check_room(nav: &NavigationRequest, post: &Post) -> Result<(), NavigationError> {
    let Some(settings) = nav.table().map(|it| &it.settings) else {
        return Ok(());
    };
    let (count, max) = (settings.actions.abandoned(), settings.max_abandoned_actions);
    if count < max.max(1) || post.has_begun() {
        return Ok(());
    }
    Err(NavigationError::new(StatusCode::SERVICE_UNAVAILABLE)
        .with_message("The site is busy. Send the form again in a moment.")
        .with_header(RETRY_AFTER, HeaderValue::from_static("5"))
        .with_source(format!(
            "{count} actions are still running for requests that have ended; give them a timeout, or \
             raise `max_abandoned_actions`"
        )))
}

/// Runs the action, or joins the run that an earlier attempt began.
pub(super) async fn see_through<V: 'static>(
    once: Arc<Once<Arc<Acted>>>,
    action: Call<Redirect>,
    nav: &NavigationRequest,
) -> Arc<Acted> {
    let own = nav.clone();
    let mut waiting = Waiting::<V> {
        action: Once::join(once, |_| act(action, own.open_action())),
        nav,
        span: current_span(),
        view: PhantomData,
    };
    (&mut waiting.action).await
}

async fn act(action: Call<Redirect>, nav: NavigationRequest) -> Arc<Acted> {
    // First, so that a server which waits for it also waits for the scope's state to close.
    let _running = Running::begin(&nav);
    let _open = nav.hold_state();
    let result = contain_async(pin!(async { action(nav.clone()).await })).await;
    Arc::new(nav.end_action(result))
}

fn counts(nav: &NavigationRequest) -> impl Iterator<Item = &RunningActions> {
    nav.table().map(|it| &it.settings.actions).into_iter()
}

/// Counts an action, and logs it if it is dropped half done.
struct Running<'a>(&'a NavigationRequest);

impl<'a> Running<'a> {
    fn begin(nav: &'a NavigationRequest) -> Self {
        counts(nav).for_each(RunningActions::begin);
        Self(nav)
    }
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        let nav = self.0;
        if nav.post().is_some_and(Post::is_running) {
            let route = nav.route().map_or("", |it| it.pattern());
            let why = format!(
                "an action of `{route}` was cut off half done; wait for `Router::actions_ended` before exiting"
            );
            log_failure(
                StatusCode::INTERNAL_SERVER_ERROR,
                nav.location().path(),
                &why,
            );
        }
        counts(nav).for_each(RunningActions::end);
    }
}

/// Has the action adopted, if this is dropped while that is under way.
struct Waiting<'a, V: 'static> {
    action: Joined<Arc<Acted>>,
    nav: &'a NavigationRequest,
    /// The request's. It is not entered when the request is dropped.
    span: Option<Span>,
    view: PhantomData<fn() -> V>,
}

impl<V> Drop for Waiting<'_, V> {
    fn drop(&mut self) {
        if !self.nav.post().is_some_and(Post::adopt) {
            return;
        }
        let (action, abandoned) = (self.action.clone(), Abandoned::begin(self.nav));
        let finishing = Box::pin(async move {
            let nav = &abandoned.0;
            // Nobody else is going to hear of a failure.
            if let Some(error) = action.await.failure() {
                log_error::<V>(nav, &mut nav.classify(error.clone().into()));
            }
        });
        match self.nav.client() {
            Some(client) => client.adopt(finishing),
            None => in_span(self.span.take(), || spawn(finishing)),
        }
    }
}

struct Abandoned(NavigationRequest);

impl Abandoned {
    fn begin(nav: &NavigationRequest) -> Self {
        counts(nav).for_each(RunningActions::abandon);
        Self(nav.clone())
    }
}

impl Drop for Abandoned {
    fn drop(&mut self) {
        counts(&self.0).for_each(RunningActions::end_abandoned);
    }
}
