//! What JavaScript adds to the edit form: a question before leaving, and saving with no page load.

use gloo_events::{EventListener, EventListenerOptions};
use tower_nav::{Html, Location, NavigationError, NavigationRequest, Navigator};
use tower_nav_middleware::flash::Flash;
use web_sys::{HtmlElement, HtmlInputElement};

use super::{element, remote};
use crate::model::{Book, BookChange};

/// The route's leave guard.
pub(crate) async fn may_leave(_: NavigationRequest, to: Option<Location>) -> bool {
    let title = element::<HtmlInputElement>("title");
    let is_changed = title.is_some_and(|title| title.value() != title.default_value());
    let confirm = || gloo_utils::window().confirm_with_message("Leave without saving the title?");
    // A closing tab has no destination, and on a refusal the browser asks its own question.
    !is_changed || (to.is_some() && confirm().unwrap_or(false))
}

pub(super) fn save_through_api(navigator: Navigator<Html>) {
    let options = EventListenerOptions::enable_prevent_default();
    EventListener::new_with_options(&gloo_utils::document(), "submit", options, move |event| {
        if let Some((id, title)) = submitted(event) {
            event.prevent_default();
            wasm_bindgen_futures::spawn_local(save(navigator.clone(), id, title));
        }
    })
    .forget();
}

/// The book and the field, if it is the edit form that is being submitted.
fn submitted(event: &web_sys::Event) -> Option<(u32, HtmlInputElement)> {
    let form = element::<HtmlElement>("edit-book")?;
    let id = form.get_attribute("data-book")?.parse().ok()?;
    (event.target()? == form.into()).then_some((id, element("title")?))
}

async fn save(navigator: Navigator<Html>, id: u32, title: HtmlInputElement) {
    let change = BookChange {
        title: title.value(),
    };
    let saved = remote::save(id, &change).await;
    // The visitor may have gone elsewhere meanwhile.
    let is_here = title.is_connected();
    match saved {
        Ok(book) if is_here => {
            // With this the guard finds nothing unsaved.
            title.set_default_value(&change.title);
            Flash::success(book.saved_message()).send_to(&navigator);
            navigator.push(Book::url(id));
        }
        Ok(book) => Flash::success(book.saved_message()).send_to(&navigator),
        Err(error) => {
            let message = format!("Not saved: {}", NavigationError::from(error).message());
            match element::<HtmlElement>("edit-error").filter(|_| is_here) {
                Some(notice) => notice.set_text_content(Some(&message)),
                None => Flash::error(message).send_to(&navigator),
            }
        }
    }
}
