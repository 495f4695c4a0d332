use std::fmt;

use http::HeaderValue;
use tower_nav::{MaybeSend, MaybeSync, NavigationRequest, Navigator};

use super::{client, cookie, server};
use crate::util::truncate;

/// Escaped, this is at most 3,000 bytes, and browsers keep cookies of up to 4,096.
const MAX_TEXT: usize = 1000;

/// A message that shows once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flash {
    kind: FlashKind,
    text: String,
}

/// What sort of news a [`Flash`] brings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FlashKind {
    /// Something to know.
    Info,
    /// Something went well.
    Success,
    /// Something needs care.
    Warning,
    /// Something went wrong.
    Error,
}

impl FlashKind {
    pub(super) const ALL: [Self; 4] = [Self::Info, Self::Success, Self::Warning, Self::Error];

    /// Its name in lower case, for a CSS class.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Success => "success",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for FlashKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Flash {
    /// A message. Text past 1,000 bytes is cut off, so that it fits in a cookie.
    pub fn new(kind: FlashKind, text: impl AsRef<str>) -> Self {
        let text = truncate(text.as_ref(), MAX_TEXT).to_owned();
        Self { kind, text }
    }

    /// A message of the kind [`Info`](FlashKind::Info).
    pub fn info(text: impl AsRef<str>) -> Self {
        Self::new(FlashKind::Info, text)
    }

    /// A message of the kind [`Success`](FlashKind::Success).
    pub fn success(text: impl AsRef<str>) -> Self {
        Self::new(FlashKind::Success, text)
    }

    /// A message of the kind [`Warning`](FlashKind::Warning).
    pub fn warning(text: impl AsRef<str>) -> Self {
        Self::new(FlashKind::Warning, text)
    }

    /// A message of the kind [`Error`](FlashKind::Error).
    pub fn error(text: impl AsRef<str>) -> Self {
        Self::new(FlashKind::Error, text)
    }

    /// The message that this navigation's page is to show. It is the layout data `Option<Flash>`.
    pub fn received(nav: &NavigationRequest) -> Option<Self> {
        nav.layout_data()
    }

    /// Its kind.
    pub fn kind(&self) -> FlashKind {
        self.kind
    }

    /// Its text, which a visitor can have written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Sends it from a step or an error handler to the page after this navigation.
    ///
    /// In a client, a preload or an overtaken navigation sends nothing. An action always sends, unless
    /// a [layer around it](tower_nav::Scope::action_layer) fails after its success.
    pub fn send(self, nav: &NavigationRequest) {
        match nav.http() {
            Some(_) => server::send(nav, Letter::new(self, false)),
            None => client::send(nav, Letter::new(self, false)),
        }
    }

    /// Like [`send`](Self::send), but shows it as soon as it can be: on the page that this navigation
    /// is making, or else, if that is cancelled or fails, on the one that a client goes on displaying.
    /// Nothing is fetched again.
    ///
    /// A layout has to display it, since the page's own show may have run. After a redirect, and where
    /// the page that stays is the server's, it waits for the next page.
    pub fn show(self, nav: &NavigationRequest) {
        nav.set_layout_data(Some(self.clone()));
        match nav.http() {
            Some(_) => server::send(nav, Letter::new(self, true)),
            None => client::send(nav, Letter::new(self, true)),
        }
    }

    /// Sends it from a client's own code, such as an event handler, to the next page that is shown.
    pub fn send_to<V: Clone + MaybeSend + MaybeSync + 'static>(self, navigator: &Navigator<V>) {
        client::deliver(navigator, Letter::new(self, false));
    }

    /// The `Set-Cookie` value that sends it from a handler outside the router.
    ///
    /// ```
    /// use axum::http::header::SET_COOKIE;
    /// use axum::response::{IntoResponse, Redirect};
    /// use tower_nav_middleware::flash::Flash;
    ///
    /// async fn save() -> impl IntoResponse {
    ///     ([(SET_COOKIE, Flash::success("Saved.").to_set_cookie())], Redirect::to("/books"))
    /// }
    /// ```
    pub fn to_set_cookie(&self) -> HeaderValue {
        HeaderValue::try_from(cookie::set(self)).expect("all but letters and digits is escaped")
    }
}

/// A message on its way.
pub(super) struct Letter {
    pub(super) flash: Flash,
    /// Whether it need not wait for the next page.
    pub(super) is_urgent: bool,
}

impl Letter {
    pub(super) fn new(flash: Flash, is_urgent: bool) -> Self {
        Self { flash, is_urgent }
    }

    /// Whether the navigation that sent it has it for its own page.
    pub(super) fn is_shown_by(&self, nav: &NavigationRequest) -> bool {
        self.is_urgent && Flash::received(nav).as_ref() == Some(&self.flash)
    }
}
