//! Asking before a changed form with `data-confirm-leave` is left.

use web_sys::Node;

use super::dom;
use super::tab::Tab;
use crate::location::Location;

pub(super) const CONFIRM: &str = "data-confirm-leave";
const QUESTION: &str = "Leave this page? Your changes will be lost.";

/// `to` is `None` when the tab is closing, and then the browser asks its own question on a refusal.
/// `submitted` is a form that is being sent, and so is not lost.
pub(super) fn may_leave(tab: &Tab, to: Option<&Location>, submitted: Option<&Node>) -> bool {
    if to.is_some_and(|to| to.path() == tab.displayed.borrow().path()) {
        return true;
    }
    let forms = dom::select(&tab.html, &format!("form[{CONFIRM}]"));
    let mut others = forms.iter().filter(|form| Some(*form) != submitted);
    others
        .find(|form| is_changed(tab, form))
        .is_none_or(|form| {
            let own = dom::attribute(form, CONFIRM).filter(|it| !it.is_empty());
            let question = own.as_deref().unwrap_or(QUESTION);
            to.is_some() && dom::ask(&tab.window, "confirm", question).is_truthy()
        })
}

fn is_changed(tab: &Tab, form: &Node) -> bool {
    let fresh = dom::deep_clone(form);
    dom::call(&fresh, "reset", &[]);
    let [fields, unchanged] = [form, &fresh].map(|it| dom::select(it, "input,textarea,option"));
    let differs = |(field, unchanged): (&Node, &Node)| {
        let mut states = ["value", "checked", "selected"].into_iter();
        states.any(|state| dom::get(field, state) != dom::get(unchanged, state))
    };
    // A form that was refused has what was typed in its markup, and that is still not saved. The one
    // that was sent may have been replaced. After a document load, only the markup can tell.
    let is_refused = |sent: &Node| sent == form || !dom::get(sent, "isConnected").is_truthy();
    tab.refused.borrow().as_ref().is_some_and(is_refused)
        || dom::ask(form, "querySelector", "[aria-invalid=true]").is_object()
        || fields.iter().zip(&unchanged).any(differs)
}
