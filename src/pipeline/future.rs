use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tower::BoxError;

use super::{Finish, Plan, Walk, arrival, finish, recover};
use crate::platform::{IS_BROWSER, opaque_debug};
use crate::request::Cursor;
use crate::{BoxFuture, Ending, MaybeSend, NavigationError, NavigationRequest, Outcome, Page};

type Routed<V> = Result<Outcome<V>, NavigationError>;

pin_project! {
    /// The future of [`Router`](crate::Router). It holds running steps in place, so it is not `Unpin`.
    #[must_use = "futures do nothing unless polled"]
    pub struct RouterFuture<V: 'static> {
        nav: NavigationRequest,
        #[pin]
        state: State<V>,
    }

    impl<V: 'static> PinnedDrop for RouterFuture<V> {
        fn drop(this: Pin<&mut Self>) {
            let mut this = this.project();
            // In the other states it has ended, or the boxed future sees to that.
            if let State::Walking { .. } = *this.state {
                let _finish = Finish::<V>::new(this.nav.clone());
                this.state.set(State::Done);
            }
        }
    }
}

pin_project! {
    #[project = Projection]
    enum State<V> {
        Walking { #[pin] walk: Walk<V> },
        Boxed { rest: BoxFuture<'static, Routed<V>> },
        Done,
    }
}

opaque_debug!(RouterFuture<V>);

impl<V: MaybeSend + 'static> RouterFuture<V> {
    /// Runs a request that has been matched.
    #[inline]
    pub(crate) fn new(nav: NavigationRequest) -> Self {
        let walk = Walk::new(Cursor::default());
        let state = State::Walking { walk };
        Self { nav, state }
    }

    /// Leaves the request to another future.
    pub(crate) fn boxed(nav: NavigationRequest, rest: BoxFuture<'static, Routed<V>>) -> Self {
        let state = State::Boxed { rest };
        Self { nav, state }
    }

    #[cfg(feature = "server")]
    #[inline]
    pub(crate) fn request(&self) -> &NavigationRequest {
        &self.nav
    }
}

impl<V: MaybeSend + 'static> Future for RouterFuture<V> {
    type Output = Routed<V>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Routed<V>> {
        let mut this = self.project();
        let nav = &*this.nav;
        if let Projection::Walking { walk } = this.state.as_mut().project() {
            let plan = Plan::<V>::of(nav)?;
            match ready!(walk.poll(plan, nav, cx)) {
                Ok(page) if is_finished(plan, nav, &page) => {
                    this.state.set(State::Done);
                    finish::end(Some(plan), nav, Ending::Page(page.status()));
                    return Poll::Ready(Ok(Outcome::Page(page)));
                }
                result => {
                    let rest = conclude(nav, result);
                    this.state.set(State::Boxed { rest });
                }
            }
        }
        match this.state.project() {
            Projection::Boxed { rest } => rest.as_mut().poll(cx),
            _ => panic!("polled after it was done"),
        }
    }
}

/// Whether there is nothing to put around the page, add to it, or keep of it for a client.
#[inline]
fn is_finished<V>(plan: &Plan<V>, nav: &NavigationRequest, page: &Page<V>) -> bool {
    // This is only a short cut, which a navigator never takes.
    !IS_BROWSER && plan.is_bare && !page.has_slots() && !nav.has_journal() && nav.visit().is_none()
}

/// Folds the layouts around the page, or takes the error to its handlers.
#[inline(never)]
fn conclude<V: MaybeSend + 'static>(
    nav: &NavigationRequest,
    result: Result<Page<V>, BoxError>,
) -> BoxFuture<'static, Routed<V>> {
    let finish = Finish::new(nav.clone());
    Box::pin(async move {
        let nav = finish.request();
        let concluded = recover::conclude(Plan::of(nav)?, nav, result).await;
        arrival::deliver(finish, concluded)
    })
}
