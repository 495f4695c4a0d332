//! What JavaScript adds to the edit form: a question before leaving.

use gloo_events::EventListener;
use tower_nav::{Location, NavigationRequest};
use web_sys::HtmlInputElement;

use super::element;

/// The title that can be left without a question.
const SAVED: &str = "data-saved";

/// The route's leave guard.
pub(crate) async fn may_leave(_: NavigationRequest, to: Option<Location>) -> bool {
    let title = element::<HtmlInputElement>("title");
    let is_changed = title.is_some_and(|title| title.get_attribute(SAVED) != Some(title.value()));
    let confirm = || gloo_utils::window().confirm_with_message("Leave without saving the title?");
    // A closing tab has no destination, and on a refusal the browser asks its own question.
    !is_changed || (to.is_some() && confirm().unwrap_or(false))
}

/// Saving loads a document, which the guard would take for leaving.
pub(super) fn let_saving_pass() {
    EventListener::new(&gloo_utils::document(), "submit", |event| {
        if let Some(title) = element::<HtmlInputElement>("title")
            && title.form().map(Into::into) == event.target()
        {
            let _ = title.set_attribute(SAVED, &title.value());
        }
    })
    .forget();
}
