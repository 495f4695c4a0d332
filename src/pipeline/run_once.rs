//! Running an action once for its submission, and to its end.
//!
//! The navigation polls it, so that no runtime is needed while somebody waits. If the navigation is
//! dropped, by a hang-up, a newer navigation or a timeout, the action is adopted and goes on.

use std::pin::pin;

use futures_util::FutureExt;
use futures_util::future::Shared;
use tower::BoxError;

use super::action::Action;
use super::plan::{Plan, foreign};
use crate::error::panic::contain_async;
use crate::error::{Ending, Invalid, NavigationError, SharedError};
use crate::platform::BoxFuture;
use crate::request::{HeldState, NavigationRequest, Post};

type Running = Shared<BoxFuture<'static, ()>>;

/// Begins the action, or joins an earlier attempt's. Gives the error that it ended with.
pub(super) async fn run_once<'a, V: 'static>(
    nav: &NavigationRequest,
    post: &'a Post,
    action: &Action,
) -> Result<&'a SharedError, BoxError> {
    if post.ended.get().is_none() {
        let running = {
            let mut known = post.running.lock();
            let earlier = known.as_ref().and_then(|it| it.upgrade());
            let begin =
                || (Box::pin(run(action.clone(), nav.clone().lasting())) as BoxFuture<_>).shared();
            let running = earlier.unwrap_or_else(begin);
            *known = running.downgrade();
            running
        };
        let log = Plan::<V>::log_for;
        let waiting = Waiting {
            nav,
            post,
            running,
            log,
        };
        waiting.running.clone().await;
    }
    Ok(&post.ended.get().ok_or_else(foreign)?.error)
}

async fn run(action: Action, nav: NavigationRequest) {
    let _open = HeldState::new(&nav);
    let result = contain_async(pin!(async { (action.call)(nav.clone()).await })).await;
    if let Some(post) = nav.post() {
        post.end(&nav, result.map_or_else(|error| error, BoxError::from));
    }
}

/// Has the action adopted, if this is dropped while that is under way.
struct Waiting<'a> {
    nav: &'a NavigationRequest,
    post: &'a Post,
    running: Running,
    log: fn(&NavigationRequest, &mut NavigationError),
}

impl Drop for Waiting<'_> {
    fn drop(&mut self) {
        let is_under_way = self.post.has_begun() && self.post.ended.get().is_none();
        if is_under_way && let Some(adopt) = self.post.adopt.take() {
            let (nav, running, log) = (self.nav.clone(), self.running.clone(), self.log);
            adopt(Box::pin(async move {
                running.await;
                // Nobody else is going to hear of it.
                if let Some(ended) = nav.post().and_then(|post| post.ended.get())
                    && Ending::of(&*ended.error).is_failure()
                    && Invalid::find(&*ended.error).is_none()
                {
                    log(&nav, &mut BoxError::from(ended.error.clone()).into());
                }
            }));
        }
    }
}
