//! HTML that the server has sent, and handing it to the navigation that is to display it.

use std::sync::Arc;

use http::StatusCode;
use tower::BoxError;

use super::document::Parsed;
use super::fetch::Response;
use crate::browser::address::Address;
use crate::error::{Cancel, Redirect};
use crate::headers;
use crate::html::Html;
use crate::navigator::{ServedPage, Visit};
use crate::page::Page;
use crate::request::NavigationRequest;

#[derive(Clone)]
pub(super) struct Answer {
    pub(super) status: StatusCode,
    pub(super) text: String,
    /// Whether it is a form's page again, though its status is no refusal.
    pub(super) shows_again: bool,
}

impl Answer {
    /// The body of anything but HTML to display is not read, since it may be a large file.
    pub(super) async fn read(response: &Response) -> Result<Option<Self>, BoxError> {
        let status = response.status();
        if matches!(status.as_u16(), 204 | 205) {
            return Err(Cancel.into());
        }
        let kind = response.header("content-type").to_ascii_lowercase();
        let is_utf8 = !kind.contains("charset") || kind.contains("utf-8");
        if response.is_download() || !kind.starts_with("text/html") || !is_utf8 {
            return Ok(None);
        }
        let text = response.body("text").await?.as_string();
        let shows_again = response.header(headers::ACTION) == headers::SHOWN_AGAIN;
        Ok(text.map(|text| Self {
            status,
            text,
            shows_again,
        }))
    }

    pub(super) fn is_refusal(&self) -> bool {
        self.shows_again || self.status == StatusCode::UNPROCESSABLE_ENTITY
    }

    pub(super) fn page(&self) -> Option<Page<Html>> {
        Parsed::of_app(self)?.page()
    }

    /// A redirect to the URL that this came from, if that is the app's. It needs no further request.
    pub(super) fn follow(self, nav: &NavigationRequest, url: &str) -> Option<BoxError> {
        let redirect = redirect_in_app(nav, url)?;
        let hand_off = Parsed::of_app(&self)?.hand_off();
        let location = redirect.target().whole()?.clone();
        Visit::<Html>::of(nav)?.receive_next(location, self.into_served(hand_off));
        Some(redirect.into())
    }

    pub(super) fn into_served(self, hand_off: Option<String>) -> ServedPage {
        ServedPage {
            status: self.status,
            answer: Arc::new(self),
            hand_off,
        }
    }
}

/// If the table has a route for this absolute URL.
pub(super) fn redirect_in_app(nav: &NavigationRequest, url: &str) -> Option<Redirect> {
    let location = Address::site().resolve(url, url)?;
    let is_ours = nav.table()?.takes_link(&location);
    is_ours.then(|| Redirect::to(location))
}
