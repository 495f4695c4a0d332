//! Deciding which clicks are the app's. All others stay the browser's.

use std::rc::Rc;

use web_sys::{Event, Node};

use super::dom;
use super::tab::Tab;
use super::trigger::Gesture;
use crate::html::Html;
use crate::location::Location;
use crate::navigator::Navigator;
use crate::router::Router;

pub(super) struct Links {
    pub(super) tab: Rc<Tab>,
    pub(super) router: Router<Html>,
    pub(super) navigator: Navigator<Html>,
}

impl Links {
    pub(super) fn click(&self, event: &Event) {
        // The last scroll event may be yet to come, and the link may be to a fragment.
        self.tab.scroll.note();
        let is_special = ["button", "ctrlKey", "metaKey", "shiftKey", "altKey"]
            .into_iter()
            .any(|name| dom::get(event, name).is_truthy());
        if is_special || event.default_prevented() {
            return;
        }
        if self.switch_view(event).is_some() {
            event.prevent_default();
        } else if let Some((link, location)) = self.link(event) {
            event.prevent_default();
            let navigation = self.navigator.push(location);
            self.tab.begin(Gesture::Link, link, navigation);
        } else {
            self.follow_foreign_url();
        }
    }

    /// Another script may have changed the URL. A link to a fragment would then seem to lead away.
    fn follow_foreign_url(&self) {
        let (state, current) = (self.navigator.state(), self.tab.address.current());
        let displayed = state.location();
        if state.pending().is_none() && !displayed.same_document(&current) {
            self.navigator.replace_url(current);
        }
    }

    /// The visitor points at something, or has moved the focus to it.
    pub(super) fn approach(&self, event: &Event) {
        if let Some((_, location)) = nearest(event, "[data-preload]").and_then(|_| self.link(event))
        {
            self.navigator.preload(location);
        }
    }

    /// A button for a view that the page does not have is left to do what it does without scripts.
    fn switch_view(&self, event: &Event) -> Option<()> {
        let names = dom::attribute(&nearest(event, "[data-switch-view]")?, "data-switch-view")?;
        let (slot, view) = names.split_once(':')?;
        self.navigator.state().view_state(slot, view)?;
        self.navigator.switch_view(slot, view);
        Some(())
    }

    fn link(&self, event: &Event) -> Option<(Node, Location)> {
        // A control inside a link has an action of its own.
        let controls =
            ":any-link,input,label,select,textarea,summary,form button:not([type=button])";
        let link = nearest(event, controls)?;
        let is_plain = dom::matches(&link, ":any-link:not([download],[ping],[rel~=external i])");
        if !is_plain || dom::get(&link, "isContentEditable").is_truthy() {
            return None;
        }
        let href = dom::attribute(&link, "href");
        let to = self.resolve(&href.or_else(|| dom::attribute(&link, "xlink:href"))?)?;
        let is_ours = self.is_for_app(event, dom::attribute(&link, "target")) && self.is_page(&to);
        is_ours.then_some((link, to))
    }

    pub(super) fn resolve(&self, reference: &str) -> Option<Location> {
        let address = &self.tab.address;
        if address.hash_root.is_some() {
            // Markup that was written for paths means the same here.
            let reference = match reference.starts_with("#/") {
                true => &reference[1..],
                false => reference,
            };
            if let Ok(location) = self.tab.displayed.borrow().join(reference) {
                return Some(location);
            }
        }
        address.resolve(reference, &dom::text(&self.tab.document, "baseURI"))
    }

    /// Whether a link or a form stays in this window, and has not opted out.
    pub(super) fn is_for_app(&self, event: &Event, target: Option<String>) -> bool {
        let bases = dom::select(&self.tab.html, "base[target]");
        let target = target.or_else(|| dom::attribute(bases.first()?, "target"));
        target.is_none_or(|it| it.is_empty() || it.eq_ignore_ascii_case("_self"))
            && nearest(event, "[data-native]").is_none()
    }

    /// Whether it is a route's, and more than a move within the displayed page.
    pub(super) fn is_page(&self, to: &Location) -> bool {
        let address = &self.tab.address;
        // In hash mode the browser would take a fragment for the whole location.
        let is_fragment = address.hash_root.is_none()
            && to.fragment().is_some_and(|fragment| {
                // Only a page load can scroll to a piece of text.
                to.same_document(&address.current()) || fragment.contains(":~:")
            });
        !is_fragment && self.router.table.takes_link(to)
    }
}

/// Like `closest` on the event's target, but it also sees into open shadow trees.
pub(super) fn nearest(event: &Event, selector: &str) -> Option<Node> {
    let path = dom::nodes(&dom::call(event, "composedPath", &[]));
    path.into_iter()
        .find(|target| dom::matches(target, selector))
}
