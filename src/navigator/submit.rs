//! Submitting a form in a client.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::completion::Navigation;
use super::handle::Navigator;
use super::session::{Command, Intent};
use crate::error::Target;
use crate::form::Submission;
use crate::platform::{self, BoxFuture, MaybeSend, MaybeSync};
use crate::request::NavigationRequest;

impl<V: Clone + MaybeSend + MaybeSync + 'static> Navigator<V> {
    /// Sends a form to the [action](crate::Route::action_service) of a route, and shows the page that
    /// follows, with its layouts fetched again. No leave guard is asked.
    ///
    /// A success completes as [`Redirected`](super::Completion::Redirected). A form that is refused is
    /// [`Shown`](super::Completion::Shown) again, in place of the current history entry.
    ///
    /// A newer navigation overtakes it like any other. If the action has begun by then it runs to its
    /// end, and the page that is displayed then is refreshed.
    pub fn submit(&self, target: impl Into<Target>, form: impl Into<Submission>) -> Navigation {
        let (form, commands) = (form.into(), self.0.commands.clone());
        let adopt = move |action| {
            let action = Box::pin(MustFinish(Some(action)));
            let _ = commands.unbounded_send(Command::Adopt(action));
        };
        self.navigate(Intent::Submit {
            target: target.into(),
            attach: Box::new(|nav: NavigationRequest| nav.submitting(form, Box::new(adopt))),
        })
    }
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
