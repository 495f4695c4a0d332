//! A navigation from match to outcome, in the order it happens.
//!
//! The root scope, each scope inside it and the route are *levels*. A route's [`Plan`] lays its
//! levels end to end, each as its layers and before filters as written, then its state, layout and
//! slots. A [`Walk`] goes in along the plan and comes back out through the after filters. The
//! [`RouterFuture`] then folds the layouts around the page, or takes the error to its handlers.

use std::marker::PhantomPinned;
use std::ops::Range;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pin_project_lite::pin_project;
use tower::BoxError;

use crate::error::panic::contain_poll;
use crate::platform::used::{Part, Stages, Surrounds};
use crate::request::{Cursor, Note, Packed};
use crate::step::erase::{self, Filtering};
use crate::step::render::Progress;
use crate::{MaybeSend, NavigationRequest, Page};

mod arrival;
mod error_views;
mod failures;
mod finish;
mod future;
mod level;
mod next;
mod parts;
mod plan;
mod recover;
mod scene;
mod side;
mod surround;

pub(crate) use arrival::{Arrival, Deferred, Remainder};
pub use error_views::ErrorViews;
pub use future::RouterFuture;
pub(crate) use level::{LeaveGuard, Level, Stage};
pub use next::{Next, NextFuture};
pub(crate) use plan::{Listener, Plan};
pub(crate) use scene::{CopyScene, Scene};

use finish::Finish;
use plan::Op;

pin_project! {
    /// A way through the plan, from one operation inward and back.
    ///
    /// It is no `async fn`, since that would have to be boxed to be named.
    struct Walk<V> {
        from: u32,
        // The step that is running, or that ran last.
        at: Packed,
        #[pin]
        filter: Option<Filtering>,
        // What is running once the filters have passed.
        waiting: Option<Progress<V>>,
        // Those that are left to run, once there is a page.
        afters: Option<Range<usize>>,
        // It is `Unpin` on no target, so that code which compiles for one compiles for all.
        #[pin]
        pinned: PhantomPinned,
    }
}

impl<V: MaybeSend + 'static> Walk<V> {
    /// Starts after the operation at `cursor`.
    #[inline]
    fn new(cursor: Cursor) -> Self {
        Self {
            from: cursor.next,
            at: cursor.into(),
            filter: None,
            waiting: None,
            afters: None,
            pinned: PhantomPinned,
        }
    }

    /// A panic becomes an error here, so that layers and handlers see it like any other.
    #[inline]
    fn poll(
        mut self: Pin<&mut Self>,
        plan: &Plan<V>,
        nav: &NavigationRequest,
        cx: &mut Context<'_>,
    ) -> Poll<Result<Page<V>, BoxError>> {
        let polled = contain_poll(|| {
            let progress = match self.as_mut().project().waiting.take() {
                Some(waiting) => waiting,
                None => ready!(self.as_mut().go_in(plan, nav, cx))?,
            };
            self.as_mut().come_out(progress, plan, nav, cx)
        });
        if let Poll::Ready(Err(_)) = polled {
            // A filter that has failed may still hold a permit.
            self.project().filter.set(None);
        }
        polled
    }

    /// Runs before filters up to the first operation that runs all that is inside it, and starts that.
    #[inline]
    fn go_in(
        self: Pin<&mut Self>,
        plan: &Plan<V>,
        nav: &NavigationRequest,
        cx: &mut Context<'_>,
    ) -> Poll<Result<Progress<V>, BoxError>> {
        let mut this = self.project();
        ready!(erase::resume(this.filter.as_mut(), cx))?;
        for (cursor, op) in plan.ops.get(this.at.next() as usize..).unwrap_or_default() {
            *this.at = *cursor;
            let nav = nav.advance(*cursor);
            return Poll::Ready(Ok(match op {
                // No plan has these then.
                Op::Before(_) | Op::Layer(_) if !Stages::is_used() => break,
                Op::Surround(_) if !Surrounds::is_used() => break,
                Op::Before(filter) => {
                    ready!(filter.start(nav, this.filter.as_mut(), cx))?;
                    continue;
                }
                Op::Layer(service) => Progress::Showing(service(nav)),
                Op::Surround(_) => Progress::Showing(Box::pin(surround::run(nav))),
                Op::Render(render) => render.start(nav),
                Op::Miss => Progress::Done(Err(recover::miss(&nav))),
            }));
        }
        Poll::Ready(Err(plan::foreign().into()))
    }

    /// Waits for the page, and passes it through the after filters.
    #[inline]
    fn come_out(
        self: Pin<&mut Self>,
        mut progress: Progress<V>,
        plan: &Plan<V>,
        nav: &NavigationRequest,
        cx: &mut Context<'_>,
    ) -> Poll<Result<Page<V>, BoxError>> {
        let this = self.project();
        *this.waiting = Some(loop {
            progress = match progress {
                Progress::Fetching(mut fetch) => {
                    let Poll::Ready(data) = fetch.as_mut().poll(cx)? else {
                        break Progress::Fetching(fetch);
                    };
                    drop(fetch);
                    plan.render()?.show(nav.at(*this.at), data)
                }
                Progress::Showing(mut page) => match page.as_mut().poll(cx) {
                    Poll::Ready(result) => Progress::Done(result),
                    Poll::Pending => break Progress::Showing(page),
                },
                Progress::Done(result) => {
                    let mut page = result?;
                    publish(&mut page, nav, *this.at);
                    if plan.afters.is_empty() {
                        return Poll::Ready(Ok(page));
                    }
                    let all = || plan.afters_between(*this.from, this.at.next());
                    let Some(index) = this.afters.get_or_insert_with(all).next() else {
                        return Poll::Ready(Ok(page));
                    };
                    let (cursor, filter) = &plan.afters[index];
                    *this.at = *cursor;
                    Progress::Showing(filter(nav.at(*cursor), page))
                }
            };
        });
        Poll::Pending
    }
}

/// Moves the layout data that a step put on the page to the request, so that all writes are in order.
#[inline]
fn publish<V>(page: &mut Page<V>, nav: &NavigationRequest, by: impl Into<Packed> + Copy) {
    let Some(extras) = &mut page.extras else {
        return;
    };
    extras.layout_data.edit(|values| {
        for value in std::mem::take(values) {
            nav.at(by).write(Note::LayoutData(value));
        }
    });
}
