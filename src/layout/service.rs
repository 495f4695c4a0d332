//! A layout's show as a service.

use std::sync::Arc;

use futures_util::FutureExt;
use tower::BoxError;

use super::{Frame, Layout};
use crate::error::panic::contain;
use crate::page::{Page, SlotView};
use crate::platform::{Lock, MaybeSend, MaybeSync, opaque_debug};
use crate::request::NavigationRequest;
use crate::step::{Fetch, Step, erase};

/// What a [service](Layout::show_service) gets as a layout's show: a [`Frame`] that borrows nothing,
/// with the content to enclose.
pub struct OwnedFrame<V, T = ()> {
    nav: NavigationRequest,
    data: T,
    slots: Arc<Lock<Vec<SlotView<V>>>>,
    content: V,
}

opaque_debug!(OwnedFrame<V, T>);

impl<V: 'static, T> OwnedFrame<V, T> {
    /// What the layout fetched.
    pub fn data(&self) -> &T {
        &self.data
    }

    /// Takes the view out of a slot, if it is filled. Outer layouts then find it empty.
    pub fn slot(&self, name: &str) -> Option<V> {
        Frame::new(&self.nav, &(), &mut self.slots.lock()).slot(name)
    }

    /// What the layout goes around.
    pub fn into_content(self) -> V {
        self.content
    }
}

impl<V: MaybeSend + 'static> Layout<V> {
    /// Like [`show`](Self::show), with a service.
    ///
    /// ```
    /// use tower::ServiceBuilder;
    /// use tower_nav::{Html, Layout, OwnedFrame, Page, show_fn};
    ///
    /// let show = ServiceBuilder::new()
    ///     .map_response(|page: Page<Html>| page.with_title("The shop"))
    ///     .service(show_fn(|_, frame: OwnedFrame<Html>| {
    ///         Html::markup(format!("<main>{}</main>", frame.into_content()))
    ///     }));
    /// let layout = Layout::show_service(show);
    /// ```
    ///
    /// The service must answer at once, since a client also shows layouts between navigations. One
    /// that waits, as a buffer or a full concurrency limit does, fails with a 500.
    pub fn show_service(
        show: impl Step<(NavigationRequest, OwnedFrame<V>), Response = Page<V>>,
    ) -> Self {
        Self::show(at_once(show))
    }
}

impl<V, T, S> Fetch<Layout<V>, T, S>
where
    V: MaybeSend + 'static,
    T: Clone + MaybeSend + MaybeSync + 'static,
{
    /// Like [`show`](Self::show), with a service that answers at once. See [`Layout::show_service`].
    pub fn show_service(
        self,
        show: impl Step<(NavigationRequest, OwnedFrame<V, T>), Response = Page<V>>,
    ) -> Layout<V> {
        self.show(at_once(show))
    }
}

fn at_once<V: MaybeSend + 'static, T: Clone + MaybeSend + 'static>(
    show: impl Step<(NavigationRequest, OwnedFrame<V, T>), Response = Page<V>>,
) -> impl Fn(Frame<'_, V, T>, V) -> Result<Page<V>, BoxError> + MaybeSend + MaybeSync {
    const WAITED: &str = "a layout's show must answer at once; do what has to wait in its fetch";
    let show = erase::service_with(show);
    move |frame, content| {
        let (nav, data, lent) = (frame.request(), frame.data().clone(), frame.into_slots());
        let slots = Arc::new(Lock::new(std::mem::take(lent)));
        let frame = OwnedFrame {
            nav: nav.clone(),
            data,
            slots: slots.clone(),
            content,
        };
        let page = contain(|| show(nav.clone(), frame).now_or_never().ok_or(WAITED)?);
        *lent = slots.take();
        page
    }
}
