//! Submitting a form in a client.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::completion::Navigation;
use super::handle::Navigator;
use super::session::{Command, Intent};
use crate::error::Target;
use crate::form::Submission;
use crate::page::Routed;
use crate::platform::{self, BoxFuture, MaybeSend, MaybeSync, dyn_send};
use crate::request::NavigationRequest;
use crate::router::Router;

/// Takes a form from its request to an outcome. As a closure, so that an app that submits nothing
/// lacks its code.
pub(crate) type Submit<V> =
    Box<dyn_send!(FnOnce(NavigationRequest, Router<V>) -> BoxFuture<'static, Routed<V>>)>;

impl<V: Clone + MaybeSend + MaybeSync + 'static> Navigator<V> {
    /// Sends a form to the [action](crate::Route::action_service) of a route, and shows the page that
    /// follows, with its layouts fetched again. No leave guard is asked. In a browser whose table has
    /// served pages, a form that the table has no action for goes to the server.
    ///
    /// A success completes as [`Redirected`](super::Completion::Redirected). A form that is refused is
    /// [`Shown`](super::Completion::Shown) again, and the URL stays as it is.
    ///
    /// A newer navigation overtakes it like any other. If the action has begun by then it runs to its
    /// end, and the page that is displayed then is refreshed.
    pub fn submit(&self, target: impl Into<Target>, form: impl Into<Submission>) -> Navigation {
        let form = form.into();
        let submit: Submit<V> = Box::new(|nav, router| {
            #[cfg(all(feature = "browser", target_family = "wasm"))]
            if let Some(submit) = crate::browser::submit_to_server(&router, nav.address(), &form) {
                return submit(nav, router);
            }
            run_action(form)(nav, router)
        });
        self.submit_with(target.into(), submit)
    }

    pub(crate) fn submit_with(&self, target: Target, submit: Submit<V>) -> Navigation {
        self.navigate(Intent::Submit { target, submit })
    }

    /// Finishes an action that its navigation no longer waits for.
    pub(crate) fn adopt(&self, action: BoxFuture<'static, ()>) {
        self.send(Command::Adopt(Box::pin(MustFinish(Some(action)))));
    }
}

pub(crate) fn run_action<V: Clone + MaybeSend + MaybeSync + 'static>(
    form: Submission,
) -> Submit<V> {
    Box::new(|nav, router| {
        let navigator = nav.get::<Navigator<V>>();
        let adopt = move |action| match navigator {
            Ok(navigator) => navigator.adopt(action),
            Err(_) => platform::spawn(action),
        };
        Box::pin(router.start(nav.submitting(form, Box::new(adopt))))
    })
}

/// Goes on elsewhere if the driver ends before it.
struct MustFinish(Option<BoxFuture<'static, ()>>);

impl Future for MustFinish {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        if let Some(action) = &mut self.0 {
            ready!(action.as_mut().poll(cx));
        }
        self.0 = None;
        Poll::Ready(())
    }
}

impl Drop for MustFinish {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(platform::spawn);
    }
}
