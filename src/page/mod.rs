//! What a navigation yields.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, LazyLock};

use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};

use crate::platform::{AnyArc, MaybeSend, MaybeSync};
use crate::request::{NavigationRequest, Note, Place};

mod distinct;
mod extras;
#[cfg(feature = "server")]
mod foreign;
mod head;
mod into_page;
mod meta_tag;
mod outcome;
mod slots;
mod unplaced;
mod views;

pub(crate) use extras::{Extras, Ticket};
#[cfg(feature = "server")]
pub(crate) use foreign::ForeignBody;
pub use head::{Direction, HeadLink};
pub use into_page::IntoPage;
pub use meta_tag::{MetaKind, MetaTag};
pub use outcome::Outcome;
pub(crate) use outcome::Routed;
use slots::SlotContent;
pub(crate) use slots::SlotView;
pub use views::{ViewState, Views};

/// The name of a slot or of one of its views.
pub(crate) type Name = Cow<'static, str>;

/// What a show returns: a view of any type `V`, and all that goes with it.
///
/// The page that a router yields has the layouts folded around its view.
///
/// ```
/// use tower_nav::{Html, Page};
///
/// let page = Page::new(Html::text("It was a dark and stormy night."))
///     .with_title("Paul Clifford")
///     .with_meta("description", "A novel of 1830")
///     .with_slot("aside", Html::text("Also by this author"));
/// assert_eq!(page.title(), Some("Paul Clifford"));
/// ```
#[derive(Clone)]
pub struct Page<V> {
    pub(crate) view: V,
    /// Boxed on first use, so that a bare view costs nothing to make or move.
    pub(crate) extras: Option<Box<Extras<V>>>,
}

impl<V> Page<V> {
    /// A page with this view.
    ///
    /// For maud's `html! {..}`, use [`Page::html`], which converts it.
    pub fn new(view: V) -> Self {
        Self { view, extras: None }
    }

    pub(crate) fn extras_mut(&mut self) -> &mut Extras<V> {
        self.extras.get_or_insert_default()
    }

    /// Moves the layout data that a step put on the page to the request, so that all writes are in order.
    pub(crate) fn move_layout_data(&mut self, nav: &NavigationRequest, by: Place) {
        if let Some(extras) = &mut self.extras {
            for value in std::mem::take(&mut extras.layout_data) {
                nav.at(by).write(Note::LayoutData(value));
            }
        }
    }

    /// Sets the status. Without it a page is a 200, and an error page has the error's status.
    #[must_use]
    pub fn with_status(mut self, status: StatusCode) -> Self {
        self.extras_mut().status = Some(status);
        self
    }

    /// Adds a header to the response. It takes the place of those with its name that steps set on
    /// the request, except for `Set-Cookie` and `Vary`.
    #[must_use]
    pub fn with_header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        crate::headers::append(&mut self.extras_mut().headers, name, value);
        self
    }

    /// Sets a value for the layouts to read, like
    /// [`NavigationRequest::set_layout_data`](crate::NavigationRequest::set_layout_data).
    #[must_use]
    pub fn with_layout_data<T: Clone + MaybeSend + MaybeSync + 'static>(
        mut self,
        value: T,
    ) -> Self {
        self.extras_mut().layout_data.push(Arc::new(value));
        self
    }

    /// Fills a named slot, for a layout to [place](crate::Frame::slot).
    #[must_use]
    pub fn with_slot(self, name: impl Into<Cow<'static, str>>, view: impl Into<V>) -> Self {
        self.with_content(name.into(), SlotContent::View(view.into()))
    }

    /// Fills a named slot with several views, of which one is active at a time.
    #[must_use]
    pub fn with_views(self, name: impl Into<Cow<'static, str>>, views: Views<V>) -> Self {
        self.with_content(name.into(), SlotContent::Views(views))
    }

    fn with_content(mut self, name: Name, content: SlotContent<V>) -> Self {
        let slot = SlotView::new(name, SlotView::<V>::PAGE, content);
        self.extras_mut().slots.push(slot);
        self
    }

    /// The view.
    pub fn view(&self) -> &V {
        &self.view
    }

    /// The view, for an after filter to change.
    pub fn view_mut(&mut self) -> &mut V {
        &mut self.view
    }

    /// The view, without the rest.
    pub fn into_view(self) -> V {
        self.view
    }

    /// The view in a slot that no layout has taken.
    pub fn slot(&self, name: &str) -> Option<&V> {
        let Extras { slots, unread, .. } = &**self.extras.as_ref()?;
        if let Some(unread) = unread {
            unread.lock().retain(|other| other != name);
        }
        slots[SlotView::position(slots, name)?].view()
    }

    /// Whether a browser got it from the server, inside its layouts: see `Route::served`.
    pub fn is_served(&self) -> bool {
        self.extras.as_ref().is_some_and(|it| it.is_served)
    }

    /// Whether it carries the response of a mounted service or an HTTP layer. Its view is then empty, and
    /// is not sent.
    pub fn is_foreign(&self) -> bool {
        #[cfg(feature = "server")]
        return self.extras.as_ref().is_some_and(|it| it.foreign.is_some());
        #[cfg(not(feature = "server"))]
        false
    }

    /// The status.
    pub fn status(&self) -> StatusCode {
        self.extras
            .as_ref()
            .and_then(|extras| extras.status)
            .unwrap_or(StatusCode::OK)
    }

    /// For the answer to a form: whether it says that it shows that form again.
    pub(crate) fn is_form_again(&self) -> bool {
        self.status() == StatusCode::UNPROCESSABLE_ENTITY
            || self.headers().contains_key(crate::headers::ACTION)
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        static NONE: LazyLock<HeaderMap> = LazyLock::new(HeaderMap::new);
        self.extras
            .as_ref()
            .map_or_else(|| &*NONE, |extras| &extras.headers)
    }

    /// The layout data of type `T` that this page was shown with, or its default.
    ///
    /// While a navigation runs, read it from the
    /// [request](crate::NavigationRequest::layout_data), which has every step's writes.
    pub fn layout_data<T: Clone + Default + 'static>(&self) -> T {
        let values: &[AnyArc] = self
            .extras
            .as_ref()
            .map_or(&[], |extras| &extras.layout_data);
        values
            .iter()
            .rev()
            .find_map(|value| value.downcast_ref())
            .cloned()
            .unwrap_or_default()
    }
}

impl<V: fmt::Debug> fmt::Debug for Page<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Page")
            .field("status", &self.status())
            .field("title", &self.title())
            .field("view", &self.view)
            .finish_non_exhaustive()
    }
}
