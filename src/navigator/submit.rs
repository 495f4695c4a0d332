//! Submitting a form in a client.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use super::completion::Navigation;
use super::handle::Navigator;
use super::session::{Command, Intent};
use crate::error::Target;
use crate::form::Submission;
use crate::location::Location;
use crate::page::Routed;
use crate::platform::{self, AnyBox, BoxFuture, MaybeSend, MaybeSync, dyn_send};
use crate::request::{NavigationRequest, Post, ReadBody};
use crate::router::Router;

#[cfg_attr(
    not(all(feature = "browser", target_family = "wasm")),
    expect(dead_code, reason = "only a browser has form elements")
)]
pub(crate) enum Submit<V> {
    /// For an action of the table, unless the client's [`ToServer`] takes it.
    Form(Submission),
    /// For an action of the table, once it has been read. The value is held while it is routed.
    Unread(ReadBody, AnyBox),
    /// For a server.
    Remote(Run<V>),
}

/// Takes a form's request to its outcome.
pub(crate) type Run<V> =
    Box<dyn_send!(FnOnce(NavigationRequest, Router<V>) -> BoxFuture<'static, Routed<V>>)>;

/// How a client that has a server says which forms go there.
pub(crate) type ToServer<V> = fn(&Router<V>, &Location, &Submission) -> Option<Run<V>>;

impl<V: MaybeSend + 'static> Submit<V> {
    /// What the navigation's request is to have, and what takes that request to its outcome.
    pub(super) fn prepare(
        self,
        to_server: impl FnOnce(&Submission) -> Option<Run<V>>,
    ) -> (Option<Post>, Run<V>) {
        let (post, held) = match self {
            Self::Remote(send) => return (None, send),
            Self::Form(form) if let Some(send) = to_server(&form) => return (None, send),
            Self::Form(form) => (Post::of(form), None),
            Self::Unread(read, held) => (Post::unread(read), Some(held)),
        };
        let route: Run<V> = Box::new(|nav, router| {
            Box::pin(async move {
                let _held = held;
                if let Some(post) = nav.post() {
                    post.read(&nav, usize::MAX).await?;
                }
                router.route(nav).await
            })
        });
        (Some(post), route)
    }
}

impl<V: Clone + MaybeSend + MaybeSync + 'static> Navigator<V> {
    /// Sends a form to the [action](crate::Route::action_service) of a route, and shows the page that
    /// follows, with its layouts fetched again. No leave guard is asked. In a browser whose table has
    /// served pages, a form that the table has no action for goes to the server.
    ///
    /// A success completes as [`Redirected`](super::Completion::Redirected), with a redirect that
    /// [confirms the action](crate::Redirect::confirms_action). A form that is refused is
    /// [`Shown`](super::Completion::Shown) again, and the URL stays as it is.
    ///
    /// A newer navigation overtakes it like any other. If the action has begun by then it runs to its
    /// end, and the page that is displayed then is refreshed.
    pub fn submit(&self, target: impl Into<Target>, form: impl Into<Submission>) -> Navigation {
        self.submit_with(target.into(), Submit::Form(form.into()))
    }

    pub(crate) fn submit_with(&self, target: Target, submit: Submit<V>) -> Navigation {
        self.navigate(Intent::Submit { target, submit })
    }

    /// Finishes an action that its navigation no longer waits for.
    pub(crate) fn adopt(&self, action: BoxFuture<'static, ()>) {
        self.send(Command::Adopt(Box::pin(MustFinish(Some(action)))));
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
