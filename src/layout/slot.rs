use std::sync::Arc;

use tower::BoxError;

use crate::error::NavigationError;
use crate::page::{IntoPage, Page};
use crate::platform::{MaybeSend, MaybeSync, dyn_shared, opaque_debug};
use crate::request::NavigationRequest;
use crate::step::renderer::Renderer;
use crate::step::{Fetch, Step, StepFn};

/// A part of a page with a fetch and a show of its own, for a layout to [place](crate::Frame::slot).
///
/// It starts once the filters of its route or scope have passed, and runs beside everything else.
/// Its failure is the page's, unless it has [`on_error`](Self::on_error) or is
/// [`deferred`](Self::deferred).
///
/// ```
/// use tower_nav::{Html, Route, Slot};
///
/// let reviews = Slot::fetch(async |_| Ok(vec!["Gripping."]))
///     .show(|_, reviews| Html::text(reviews.join(" ")))
///     .on_error(|_, _| Html::text("The reviews are not available."))
///     .deferred(|_| Html::text("Loading reviews…"));
///
/// let book = Route::show(|_| Html::text("Emma")).slot("reviews", reviews);
/// ```
#[must_use]
pub struct Slot<V> {
    pub(crate) renderer: Arc<Renderer<V>>,
    pub(crate) on_error: Option<ErrorView<V>>,
    pub(crate) placeholder: Option<Placeholder<V>>,
}

opaque_debug!(Slot<V>);

/// Makes a page from an error that has been stripped of its source.
pub(crate) type ErrorView<V> =
    Arc<dyn_shared!(Fn(NavigationRequest, NavigationError) -> Result<Page<V>, BoxError>)>;

type Placeholder<V> = Arc<dyn_shared!(Fn(NavigationRequest) -> Result<Page<V>, BoxError>)>;

impl<V: MaybeSend + 'static> Slot<V> {
    /// A slot that fetches nothing.
    pub fn show<F, P>(show: F) -> Self
    where
        F: Fn(NavigationRequest) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        Self::new(Renderer::without_fetch(show))
    }

    /// Begins a slot with the fetch of its data.
    pub fn fetch<F, Fut, T>(fetch: F) -> Fetch<Self, T, StepFn<F>>
    where
        F: FnOnce(NavigationRequest) -> Fut + Clone + MaybeSend + MaybeSync + 'static,
        Fut: Future<Output = Result<T, BoxError>> + MaybeSend + 'static,
        T: MaybeSend + 'static,
    {
        Fetch::from_fn(fetch)
    }

    /// Like [`fetch`](Self::fetch), with a service.
    pub fn fetch_service<S>(fetch: S) -> Fetch<Self, S::Response, S>
    where
        S: Step<NavigationRequest, Response: MaybeSend + 'static>,
    {
        Fetch::new(fetch, Vec::new())
    }

    /// Keeps a failure inside the slot, which then holds this view. The error is logged, and the
    /// view gets only its status and message.
    pub fn on_error<F, P>(mut self, view: F) -> Self
    where
        F: Fn(NavigationRequest, NavigationError) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        self.on_error = Some(Arc::new(move |nav, error| view(nav, error).into_page()));
        self
    }

    /// Lets a client display the page without waiting for this slot, with a placeholder in it
    /// meanwhile. A server waits.
    ///
    /// By the time it fails the page may be displayed, so on both sides the failure stays inside:
    /// the slot holds its [`on_error`](Self::on_error) view, or nothing.
    pub fn deferred<F, P>(mut self, placeholder: F) -> Self
    where
        F: Fn(NavigationRequest) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        self.placeholder = Some(Arc::new(move |nav| placeholder(nav).into_page()));
        self
    }

    fn new(renderer: Arc<Renderer<V>>) -> Self {
        Self {
            renderer,
            on_error: None,
            placeholder: None,
        }
    }
}

impl<V, T, S> Fetch<Slot<V>, T, S>
where
    V: MaybeSend + 'static,
    T: MaybeSend + 'static,
{
    /// Completes the slot with its show.
    pub fn show<F, P>(self, show: F) -> Slot<V>
    where
        F: Fn(NavigationRequest, T) -> P + MaybeSend + MaybeSync + 'static,
        P: IntoPage<View = V>,
    {
        Slot::new(self.render(Box::new(show)))
    }

    /// Like [`show`](Self::show), with a service.
    pub fn show_service(
        self,
        show: impl Step<(NavigationRequest, T), Response = Page<V>>,
    ) -> Slot<V> {
        Slot::new(self.render_with_service(show))
    }
}

impl<V> Clone for Slot<V> {
    fn clone(&self) -> Self {
        let (on_error, placeholder) = (self.on_error.clone(), self.placeholder.clone());
        Self {
            renderer: self.renderer.clone(),
            on_error,
            placeholder,
        }
    }
}
