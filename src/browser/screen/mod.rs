//! The document, as a navigator's [`Screen`].

use std::borrow::Cow;
use std::rc::Rc;
use std::task::{Context, Poll, ready};

use http::header::CONTENT_TYPE;
use web_sys::Node;

use super::address::point_links_at_fragment;
use super::dom;
use super::events::{Alarm, Listener};
use super::tab::Tab;
use crate::error::NavigationError;
use crate::html::{Html, marks};
use crate::location::Location;
use crate::navigator::{Change, Screen};
use crate::page::Page;
use crate::request::Cause;
use crate::router::Router;

mod content;
mod drafts;
mod head;
mod head_links;
mod mounts;
mod notices;
mod patch;
mod styles;
mod transition;
mod viewport;

pub(super) use content::Content;
use drafts::Drafts;
use head::Head;
pub(super) use mounts::Mounts;
use notices::Notices;
use patch::{Keep, Patcher};
use styles::Styles;
use transition::Transition;
use viewport::{Aim, Viewport};

/// Layout data of a served page: whether the document was loaded with it, so that it has no view to draw.
#[derive(Clone, Default)]
pub(super) struct IsDisplayed(pub(super) bool);

pub(super) struct DomScreen {
    tab: Rc<Tab>,
    router: Router<Html>,
    patcher: Patcher,
    head: Head,
    mounts: Mounts,
    notices: Notices,
    styles: Styles,
    viewport: Rc<Viewport>,
    _on_image: Listener,
    drafts: Drafts,
    has_shown: bool,
    idle: Option<Alarm>,
}

impl DomScreen {
    pub(super) fn new(
        tab: &Rc<Tab>,
        router: Router<Html>,
        body: Node,
        root: Node,
        updates_meta: bool,
        mounts: Mounts,
    ) -> Self {
        let patcher = Patcher::adopt(&tab.document, root);
        let viewport = Rc::new(Viewport::new(tab));
        let shared = viewport.clone();
        // An image with no size pushes down what follows it.
        let aim_again = move |_| {
            shared
                .take_unreached()
                .into_iter()
                .for_each(|it| shared.scroll(it))
        };
        Self {
            _on_image: Listener::capturing(&tab.document, "load", Box::new(aim_again)),
            styles: Styles::new(tab),
            drafts: Drafts::default(),
            tab: tab.clone(),
            router,
            head: Head::new(tab, body.clone(), updates_meta, patcher.is_served),
            notices: Notices::new(&tab.document, body),
            viewport,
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
        let markup = markup(page);
        let is_displayed = page.is_served() && page.layout_data::<IsDisplayed>().0;
        if !is_displayed && !self.patcher.keeps(&markup, keep) {
            let model = self.patcher.parse(&markup);
            if self.tab.address.hash_root.is_some() {
                point_links_at_fragment(&self.router, &model.root);
            }
            let (focused, in_use) = (self.viewport.focused(), self.viewport.field_in_use());
            self.patcher.patch(model, keep, in_use.as_ref());
            // An element that has been moved has lost the focus.
            if let Some(element) = focused.filter(|it| !self.viewport.has_focus(it)) {
                viewport::focus(&element);
            }
        }
        self.head.update(page);
        head_links::update(&self.tab, page.links(), &self.patcher);
        self.mounts.update(&self.patcher.root);
    }

    fn show_page(&mut self, page: &Page<Html>, location: &Location, cause: Cause) {
        let is_first = !std::mem::replace(&mut self.has_shown, true);
        let (to, field) = ((location, page), self.viewport.field_in_use());
        let transition = Transition::new(&self.tab, to, cause, is_first, field);
        let saved = self.viewport.enter();
        self.notices.clear_failure();
        if is_first && !transition.is_same_page {
            self.head.disown_served_classes();
        }

        // A page that could not be had must not use up what was typed on it.
        let entry = (!page.status().is_server_error()).then(|| self.tab.entries.locate(false).id);
        let draft = self
            .drafts
            .turn_to(entry, &self.patcher.root, transition.search.as_ref());
        if let Some(form) = transition.accepted_form() {
            dom::call(form, "reset", &[]);
        }
        if transition.ends_input() || !(transition.is_same_page || transition.is_refining) {
            viewport::close_top_layer(&self.patcher.root);
        }
        self.tab
            .refused
            .replace(transition.form.clone().filter(|_| transition.is_refused));
        self.styles.apply();
        self.draw(page, &transition.keep());
        if cause == Cause::Traverse {
            // A layout's search has outlived the page that it was typed on.
            patch::fields::reset_searches(&self.patcher.root);
        }
        draft.iter().for_each(|it| it.restore(&self.patcher.root));

        if cause == Cause::Load {
            self.viewport.resume(saved, location, self.is_served());
        } else if transition.is_refused {
            viewport::focus_fault(transition.form.as_ref(), &self.patcher.root);
        } else if !transition.is_same_page {
            self.arrive(
                page,
                location,
                Aim::new(cause, saved, location),
                &transition,
            );
        }
    }

    /// Does for a new page what a browser does after a load.
    fn arrive(&self, page: &Page<Html>, location: &Location, aim: Aim, transition: &Transition) {
        let (cause, is_refining) = (transition.cause, transition.is_refining);
        let content = Content::within(&self.patcher.root);
        // Before the scrolling, so that the page is laid out only once.
        if !is_refining {
            self.announce(page, &content);
        }
        if !(is_refining && cause == Cause::Replace) {
            content.scroll_to_top();
            self.viewport.set_target(location);
            self.viewport.scroll(aim);
        }
        let is_typing = transition
            .field
            .iter()
            .any(|it| self.viewport.has_focus(it));
        if !is_typing || (transition.ends_input() && !is_refining) {
            self.viewport
                .move_focus(location, &content, cause != Cause::Traverse);
        }
    }

    fn announce(&self, page: &Page<Html>, content: &Content<'_>) {
        let title = match content
            .first("h1")
            .filter(|_| page.title().is_none_or(str::is_empty))
        {
            Some(heading) => dom::text(&heading, "textContent"),
            None => dom::text(&self.tab.document, "title"),
        };
        self.notices.announce(&title);
    }
}

/// A page of another type, such as plain text, may hold a visitor's text unescaped.
fn markup(page: &Page<Html>) -> Cow<'_, str> {
    let view = page.view().as_str();
    match page.headers().get(CONTENT_TYPE).is_none_or(marks::is_html) {
        true => view.into(),
        false => format!("<pre>{}</pre>", Html::text(view)).into(),
    }
}

impl Screen<Html> for DomScreen {
    fn show(&mut self, page: &Page<Html>, location: &Location, change: Change) {
        match change {
            Change::Page(cause) => self.show_page(page, location, cause),
            Change::Fragment(cause) => {
                self.drafts.extend_to(self.tab.entries.locate(false).id);
                let saved = self.viewport.enter();
                self.viewport
                    .move_within_page(Aim::new(cause, saved, location));
            }
            Change::Slot => {
                let unreached = self.viewport.take_unreached();
                self.draw(page, &Keep::All);
                unreached
                    .into_iter()
                    .for_each(|it| self.viewport.scroll(it));
            }
        }
    }

    fn poll_prepared(&mut self, page: &Page<Html>, cx: &mut Context<'_>) -> Poll<()> {
        self.styles.poll_loaded(page, &self.patcher, cx)
    }

    fn failed(&mut self, error: &NavigationError) {
        let is_first = !self.has_shown && !dom::matches(&self.tab.html, "[data-ready]");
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
