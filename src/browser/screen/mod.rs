//! The document, as a navigator's [`Screen`].

use std::borrow::Cow;
use std::rc::Rc;
use std::task::{Context, Poll, ready};

use http::header::CONTENT_TYPE;
use web_sys::Element;

use super::dom;
use super::events::Alarm;
use super::tab::{Tab, Trigger};
use crate::error::NavigationError;
use crate::html::{Html, marks};
use crate::location::Location;
use crate::navigator::{Change, Screen};
use crate::page::Page;
use crate::request::Cause;
use crate::router::Router;

mod head;
mod mounts;
mod notices;
mod patch;
mod viewport;

use head::Head;
pub(super) use mounts::Mounts;
use notices::Notices;
use patch::{Keep, Patcher};
use viewport::{Aim, Viewport};

pub(super) struct DomScreen {
    tab: Rc<Tab>,
    router: Router<Html>,
    patcher: Patcher,
    head: Head,
    mounts: Mounts,
    notices: Notices,
    viewport: Viewport,
    has_shown: bool,
    idle: Option<Alarm>,
}

impl DomScreen {
    pub(super) fn new(
        tab: &Rc<Tab>,
        router: Router<Html>,
        body: Element,
        root: Element,
        updates_meta: bool,
        mounts: Mounts,
    ) -> Self {
        let patcher = Patcher::adopt(&tab.document, root);
        Self {
            tab: tab.clone(),
            router,
            head: Head::new(tab, body.clone(), updates_meta, patcher.is_served),
            notices: Notices::new(&tab.document, body),
            viewport: Viewport::new(tab),
            patcher,
            mounts,
            has_shown: false,
            idle: None,
        }
    }

    /// Whether a server has put a page in the document.
    pub(super) fn is_served(&self) -> bool {
        self.patcher.is_served
    }

    fn draw(&mut self, page: &Page<Html>, keep: &Keep) {
        if let Some(parsed) = self.patcher.parse(&markup(page)) {
            if self.tab.address.hash_root.is_some() {
                self.point_links_at_fragment(&parsed);
            }
            let focused = self.tab.document.active_element();
            self.patcher.patch(&parsed, keep);
            // An element that has been moved has lost the focus.
            if let Some(element) = focused.filter(|it| !self.viewport.has_focus(it)) {
                viewport::focus(&element);
            }
        }
        self.head.update(page);
        self.mounts.update(&self.patcher.root);
    }

    /// So that a link also works when it is copied, or opened in a new tab.
    fn point_links_at_fragment(&self, parsed: &Element) {
        for link in dom::select(parsed, "a[href^='/']:not([download],[rel~=external i])") {
            let location = Location::parse(&link.get_attribute("href").unwrap_or_default());
            if let Ok(location) = location
                && self.router.matches(&location)
                && matches!(link.closest("[data-native]"), Ok(None))
            {
                dom::set_attribute(&link, "href", &format!("#{location}"));
            }
        }
    }

    fn show_page(&mut self, page: &Page<Html>, location: &Location, cause: Cause) {
        let is_first = !std::mem::replace(&mut self.has_shown, true);
        let trigger = self.tab.trigger.take();
        let from = self.tab.displayed.borrow().clone();
        let is_again = is_first || matches!(cause, Cause::Refresh | Cause::Submit);
        let is_same_page = is_again && from.same_document(location);
        let is_same_path = from.path() == location.path();
        let field = self.viewport.field_in_use();
        // As in a search that follows the visitor's typing. A tap on a link can leave the focus where
        // it was, so that says nothing.
        let is_refining = is_same_path
            && field.is_some()
            && cause != Cause::Traverse
            && trigger != Some(Trigger::Link);

        let saved = self.viewport.enter();
        self.notices.clear_failure();
        if is_first && !is_same_page {
            self.head.disown_served_classes();
        }
        let keep = match &field {
            _ if is_same_page => Keep::All,
            Some(field) if is_refining => Keep::Field(field.clone()),
            _ if is_same_path => Keep::Unchanged,
            _ => Keep::Surroundings,
        };
        self.draw(page, &keep);

        if cause == Cause::Load {
            return self.viewport.resume(saved, location, self.is_served());
        }
        if is_same_page {
            return;
        }
        if !(is_refining && cause == Cause::Replace) {
            self.viewport.scroll(Aim::new(cause, saved, location));
        }
        let is_typing = field.is_some_and(|field| self.viewport.has_focus(&field));
        if !is_typing || (trigger == Some(Trigger::Form) && !is_refining) {
            self.viewport.move_focus(location, &self.patcher);
        }
        if !is_refining {
            let heading = || self.patcher.in_content("h1")?.text_content();
            let title = page.title().map(str::to_owned).or_else(heading);
            self.notices
                .announce(&title.unwrap_or_else(|| self.tab.document.title()));
        }
    }
}

/// A page of another type, such as plain text, may hold a visitor's text unescaped.
fn markup(page: &Page<Html>) -> Cow<'_, str> {
    let view = page.view().as_str();
    // Not `get`, which would bring hashing into every download.
    let content_type = page
        .headers()
        .iter()
        .find(|(name, _)| **name == CONTENT_TYPE);
    match content_type.is_none_or(|(_, value)| marks::is_html(value)) {
        true => view.into(),
        false => format!("<pre>{}</pre>", Html::text(view)).into(),
    }
}

impl Screen<Html> for DomScreen {
    fn show(&mut self, page: &Page<Html>, location: &Location, change: Change) {
        match change {
            Change::Page(cause) => self.show_page(page, location, cause),
            Change::Fragment(cause) => {
                let saved = self.viewport.enter();
                self.viewport
                    .move_within_page(Aim::new(cause, saved, location));
            }
            Change::Slot => {
                let unreached = self.viewport.take_unreached();
                self.draw(page, &Keep::All);
                if let Some(aim) = unreached {
                    self.viewport.scroll(aim);
                }
            }
        }
    }

    fn failed(&mut self, error: &NavigationError) {
        let is_first = !self.has_shown && !self.tab.html.has_attribute("data-ready");
        // The visitor has the page that they asked for, from the server.
        if !(is_first && self.is_served()) {
            self.notices.show_failure(error.message());
        }
        self.mounts.update(&self.patcher.root);
    }

    fn poll_idle(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let window = &self.tab.window;
        ready!(
            self.idle
                .get_or_insert_with(|| Alarm::when_idle(window))
                .poll(cx)
        );
        self.idle = None;
        Poll::Ready(())
    }
}
