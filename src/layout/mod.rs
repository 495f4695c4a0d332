//! Layouts, and the slots that they place.

use std::any::{Any, type_name};
use std::sync::Arc;

use tower::BoxError;

use crate::page::{IntoPage, Page, SlotView};
use crate::platform::{AnyArc, MaybeSend, MaybeSync, dyn_shared, opaque_debug};
use crate::request::{Fetcher, NavigationRequest};
use crate::step::renderer::mismatch;
use crate::step::{Fetch, Step, StepFn};

mod frame;
mod service;
mod slot;

pub use frame::Frame;
pub use service::OwnedFrame;
pub(crate) use slot::ErrorView;
pub use slot::Slot;

/// What goes around every page of a scope: a header, a menu, a sidebar.
///
/// A layout is the innermost layer of its scope. Its fetch starts once the scope's filters have
/// passed and runs beside everything inside it; a client fetches it once per stay. Its show gets a
/// [`Frame`] and the content to enclose. If it returns a [`Page`], that page's title and meta tags
/// are the defaults behind those of the content.
///
/// ```
/// use tower_nav::{Html, Layout, Page};
///
/// let layout = Layout::fetch(async |_| Ok("Books | Account")).show(|frame, content: Html| {
///     let menu = Html::text(frame.data());
///     let aside = frame.slot("aside").unwrap_or_default();
///     Page::new(Html::markup(format!("<nav>{menu}</nav><main>{content}</main>{aside}")))
///         .with_title("The shop")
/// });
/// ```
#[must_use]
pub struct Layout<V> {
    pub(crate) fetch: Option<Arc<dyn Fetcher>>,
    pub(crate) show: LayoutShow<V>,
    /// For an optional layout, what stands in for the data when the fetch fails.
    pub(crate) stand_in: Option<AnyArc>,
    pub(crate) waits: bool,
}

opaque_debug!(Layout<V>);

pub(crate) type LayoutShow<V> = Arc<
    dyn_shared!(
        Fn(&NavigationRequest, &dyn Any, &mut Vec<SlotView<V>>, V) -> Result<Page<V>, BoxError>
    ),
>;

impl<V: MaybeSend + 'static> Layout<V> {
    /// A layout that fetches nothing.
    pub fn show<F, P>(show: F) -> Self
    where
        F: Fn(Frame<'_, V>, V) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        Self::new(None, show)
    }

    /// Begins a layout with the fetch of its data.
    pub fn fetch<F, Fut, T>(fetch: F) -> Fetch<Self, T, StepFn<F>>
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
        T: MaybeSend + MaybeSync + 'static,
    {
        Fetch::from_fn(fetch)
    }

    /// Like [`fetch`](Self::fetch), with a service.
    pub fn fetch_service<S>(fetch: S) -> Fetch<Self, S::Response, S>
    where
        S: Step<NavigationRequest, Response: MaybeSend + MaybeSync + 'static>,
    {
        Fetch::new(fetch, Vec::new())
    }

    /// Makes the fetch wait for everything inside the layout, so that it can read the
    /// [layout data](NavigationRequest::layout_data) that the route set.
    ///
    /// Since its data then depends on the route, a client fetches it for every navigation.
    pub fn after_route(mut self) -> Self {
        self.waits = true;
        self
    }

    fn new<T: 'static, P: IntoPage<View = V>>(
        fetch: Option<Arc<dyn Fetcher>>,
        show: impl Fn(Frame<'_, V, T>, V) -> P + MaybeSend + MaybeSync + 'static,
    ) -> Self {
        let show: LayoutShow<V> = Arc::new(move |nav, data, slots, content| {
            let data = data
                .downcast_ref()
                .ok_or_else(|| mismatch(type_name::<T>()))?;
            show(Frame::new(nav, data, slots), content).into_page()
        });
        Self {
            fetch,
            show,
            stand_in: None,
            waits: false,
        }
    }
}

impl<V, T, S> Fetch<Layout<V>, T, S>
where
    V: MaybeSend + 'static,
    T: MaybeSend + MaybeSync + 'static,
{
    /// Completes the layout with its show.
    pub fn show<F, P>(self, show: F) -> Layout<V>
    where
        F: Fn(Frame<'_, V, T>, V) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        Layout::new(
            Some(self.erase(|data| Box::new(Arc::new(data) as AnyArc))),
            show,
        )
    }

    /// Like [`show`](Self::show), for a layout that can do without its data.
    ///
    /// If the fetch fails, the error is logged, the show gets `None`, and the page is not harmed.
    /// A client tries again on its next navigation.
    pub fn show_optional<F, P>(self, show: F) -> Layout<V>
    where
        F: Fn(Frame<'_, V, Option<T>>, V) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        let fetch = self.erase(|data| Box::new(Arc::new(Some(data)) as AnyArc));
        Layout {
            stand_in: Some(Arc::new(None::<T>)),
            ..Layout::new(Some(fetch), show)
        }
    }
}

impl<V> Clone for Layout<V> {
    fn clone(&self) -> Self {
        let (fetch, show, stand_in) =
            (self.fetch.clone(), self.show.clone(), self.stand_in.clone());
        Self {
            fetch,
            show,
            stand_in,
            waits: self.waits,
        }
    }
}
