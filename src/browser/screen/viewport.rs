//! Where the visitor is on a page: the scroll position and the focus.

use std::cell::Cell;
use std::rc::Rc;

use percent_encoding::percent_decode_str;
use web_sys::Node;

use super::content::Content;
use crate::browser::dom;
use crate::browser::scroll::{Point, TOP};
use crate::browser::tab::Tab;
use crate::location::Location;
use crate::request::Cause;

/// Where to scroll to.
pub(super) enum Aim {
    Point(Point),
    /// This location's fragment, or else the top.
    Fragment(Location),
}

impl Aim {
    pub(super) fn new(cause: Cause, saved: Option<Point>, location: &Location) -> Self {
        match saved.filter(|_| matches!(cause, Cause::Traverse | Cause::Load)) {
            Some(point) => Self::Point(point),
            None => Self::Fragment(location.clone()),
        }
    }
}

pub(super) struct Viewport {
    tab: Rc<Tab>,
    /// An aim that a deferred slot or an image may yet bring within reach, and where the scrolling stopped.
    unreached: Cell<Option<(Aim, Point)>>,
}

impl Viewport {
    pub(super) fn new(tab: &Rc<Tab>) -> Self {
        Self {
            tab: tab.clone(),
            unreached: Cell::new(None),
        }
    }

    /// Turns to the current history entry, and gives the position that it was left at.
    pub(super) fn enter(&self) -> Option<Point> {
        self.unreached.set(None);
        self.tab.restore_scroll_by_hand(true);
        self.tab.scroll.turn_to(self.tab.entries.locate(false).id)
    }

    /// After the first navigation, does what the browser or the visitor has not done already.
    pub(super) fn resume(&self, saved: Option<Point>, location: &Location, is_served: bool) {
        let browser_saw_fragment = is_served && self.tab.address.hash_root.is_none();
        if self.tab.scroll.position() == TOP && (saved.is_some() || !browser_saw_fragment) {
            if saved.is_none() {
                self.set_target(location);
            }
            self.scroll(Aim::new(Cause::Load, saved, location));
        }
    }

    pub(super) fn scroll(&self, aim: Aim) {
        let scroll = &self.tab.scroll;
        let is_reached = match &aim {
            Aim::Point(point) => {
                scroll.move_to(*point);
                scroll.position() == *point
            }
            Aim::Fragment(location) => {
                scroll.move_to(TOP);
                if let Some(target) = self.target(location) {
                    let options = dom::object(&[("behavior", "instant".into())]);
                    dom::call(&target, "scrollIntoView", &[&options]);
                }
                // A slot that arrives later may hold the target, or push it down.
                location.fragment().is_none()
            }
        };
        self.unreached
            .set((!is_reached).then(|| (aim, scroll.position())));
    }

    /// Unlike on a new page, a fragment that names nothing leaves the visitor where they are.
    pub(super) fn move_within_page(&self, aim: Aim) {
        let Aim::Fragment(location) = &aim else {
            return self.scroll(aim);
        };
        let fragment = location.fragment().unwrap_or_default();
        if let Some(target) = self.target(location) {
            dom::call(&target, "scrollIntoView", &[]);
            self.start_at(&target);
        } else if fragment.is_empty() || fragment.eq_ignore_ascii_case("top") {
            self.tab.scroll.move_to(TOP);
        }
    }

    /// The aim to try again, unless the visitor has scrolled since.
    pub(super) fn take_unreached(&self) -> Option<Aim> {
        let (aim, stopped_at) = self.unreached.take()?;
        (self.tab.scroll.position() == stopped_at).then_some(aim)
    }

    /// Has the browser go to the fragment, which opens what hides it, and sets or clears `:target`.
    pub(super) fn set_target(&self, location: &Location) {
        let is_stale = || dom::ask(&self.tab.html, "querySelector", ":target").is_object();
        if self.tab.address.hash_root.is_none() && (self.target(location).is_some() || is_stale()) {
            self.tab.entries.revisit();
        }
    }

    pub(super) fn focused(&self) -> Option<Node> {
        dom::relative(&self.tab.document, "activeElement")
    }

    pub(super) fn has_focus(&self, element: &Node) -> bool {
        self.focused().as_ref() == Some(element)
    }

    /// The form field that has the focus, or the host of the shadow tree that it is in.
    pub(super) fn field_in_use(&self) -> Option<Node> {
        let fields = ":read-write,select,input:not([type=submit],[type=image],[type=button])";
        let inner = |host: &Node| dom::relative(&dom::get(host, "shadowRoot"), "activeElement");
        let innermost = std::iter::successors(self.focused(), inner).last()?;
        self.focused().filter(|_| dom::matches(&innermost, fields))
    }

    /// Moves the focus to the first of these places that can take it: the fragment's target, an
    /// `autofocus` element, and the start of the content.
    pub(super) fn move_focus(&self, location: &Location, content: &Content<'_>, may_scroll: bool) {
        self.tab.lend_focus(None);
        if self.target(location).is_some_and(|it| self.start_at(&it)) {
            return;
        }
        for element in dom::select(content.root, "[autofocus]") {
            dom::call(
                &element,
                "focus",
                &[&dom::object(&[("preventScroll", (!may_scroll).into())])],
            );
            if self.has_focus(&element) {
                return;
            }
        }
        let first = || {
            let first = content.first(":not(style,link,script,template,[hidden])")?;
            // A load puts the focus on no control.
            match dom::get(&first, "tabIndex") == -1 {
                true => Some(first),
                false => dom::relative(&first, "parentNode"),
            }
        };
        let starts_at = |element: Option<Node>| element.is_some_and(|it| self.start_at(&it));
        if !starts_at(content.first("h1")) && !starts_at(first()) {
            self.start_at(content.root);
        }
    }

    /// Makes an element the place where the keyboard and screen readers go on from.
    fn start_at(&self, element: &Node) -> bool {
        focus(element);
        if !self.has_focus(element) && !dom::matches(element, "[tabindex]") {
            dom::set_attribute(element, "tabindex", "-1");
            // It is no control, so it needs no ring.
            let options = [
                ("preventScroll", true.into()),
                ("focusVisible", false.into()),
            ];
            dom::call(element, "focus", &[&dom::object(&options)]);
            self.tab.lend_focus(Some(element.clone()));
            if !self.has_focus(element) || dom::matches(element, "body") {
                dom::call(element, "blur", &[]);
                self.tab.lend_focus(None);
            }
        }
        self.has_focus(element)
    }

    /// The element that a fragment names, as the HTML Standard finds it.
    fn target(&self, location: &Location) -> Option<Node> {
        let fragment = location.fragment().filter(|it| !it.is_empty())?;
        let document = &self.tab.document;
        let named = |name: &str| {
            dom::found(dom::ask(document, "getElementById", name)).or_else(|| {
                let all = dom::nodes(&dom::ask(document, "getElementsByName", name));
                all.into_iter().find(|it| dom::matches(it, "a"))
            })
        };
        named(fragment).or_else(|| named(&percent_decode_str(fragment).decode_utf8().ok()?))
    }
}

pub(super) fn focus(element: &Node) {
    let options = dom::object(&[("preventScroll", true.into())]);
    dom::call(element, "focus", &[&options]);
}

/// Moves the focus to the first field at fault, of the form that was sent if that is still there.
pub(super) fn focus_fault(form: Option<&Node>, root: &Node) {
    let within = form.filter(|it| dom::contains(root, it)).unwrap_or(root);
    dom::call(
        &dom::ask(within, "querySelector", "[aria-invalid=true]"),
        "focus",
        &[],
    );
}

/// A modal dialog or a popover in a layout would cover the new page.
pub(super) fn close_top_layer(root: &Node) {
    for (selector, method) in [("dialog:modal", "close"), (":popover-open", "hidePopover")] {
        for element in dom::select(root, selector) {
            dom::call(&element, method, &[]);
        }
    }
}
