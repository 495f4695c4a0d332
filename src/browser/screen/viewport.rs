//! Where the visitor is on a page: the scroll position and the focus.

use std::rc::Rc;

use percent_encoding::percent_decode_str;
use wasm_bindgen::JsCast;
use web_sys::Element;

use super::patch::Patcher;
use crate::browser::dom;
use crate::browser::scroll::Point;
use crate::browser::tab::Tab;
use crate::location::Location;
use crate::request::Cause;

const TOP: Point = [0.0, 0.0];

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
    /// An aim that a deferred slot may yet bring within reach, and where the scrolling stopped.
    unreached: Option<(Aim, Point)>,
}

impl Viewport {
    pub(super) fn new(tab: &Rc<Tab>) -> Self {
        Self {
            tab: tab.clone(),
            unreached: None,
        }
    }

    /// Turns to the current history entry, and gives the position that it was left at.
    pub(super) fn enter(&mut self) -> Option<Point> {
        self.unreached = None;
        self.tab.restore_scroll_by_hand(true);
        self.tab.scroll.turn_to(self.tab.entries.locate(false).id)
    }

    /// After the first navigation, does what the browser or the visitor has not done already.
    pub(super) fn resume(&mut self, saved: Option<Point>, location: &Location, is_served: bool) {
        let browser_saw_fragment = is_served && self.tab.address.hash_root.is_none();
        if self.tab.scroll.position() == TOP && (saved.is_some() || !browser_saw_fragment) {
            self.scroll(Aim::new(Cause::Load, saved, location));
        }
    }

    pub(super) fn scroll(&mut self, aim: Aim) {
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
        self.unreached = (!is_reached).then(|| (aim, scroll.position()));
    }

    /// Unlike on a new page, a fragment that names nothing leaves the visitor where they are.
    pub(super) fn move_within_page(&mut self, aim: Aim) {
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
    pub(super) fn take_unreached(&mut self) -> Option<Aim> {
        let (aim, stopped_at) = self.unreached.take()?;
        (self.tab.scroll.position() == stopped_at).then_some(aim)
    }

    pub(super) fn has_focus(&self, element: &Element) -> bool {
        self.tab.document.active_element().as_ref() == Some(element)
    }

    /// The form field that has the focus.
    pub(super) fn field_in_use(&self) -> Option<Element> {
        let fields = ":read-write,select,input:not([type=submit],[type=image],[type=button])";
        let focused = self.tab.document.active_element()?;
        dom::matches(&focused, fields).then_some(focused)
    }

    /// Moves the focus to the first of these places that can take it.
    pub(super) fn move_focus(&self, location: &Location, patcher: &Patcher) {
        let in_content = ["[autofocus]", "h1", "*"].into_iter();
        self.target(location)
            .into_iter()
            .chain(in_content.filter_map(|selector| patcher.in_content(selector)))
            .chain([patcher.root.clone()])
            .any(|element| self.start_at(&element));
    }

    /// Makes an element the place where the keyboard and screen readers go on from.
    fn start_at(&self, element: &Element) -> bool {
        focus(element);
        if !self.has_focus(element) && !element.has_attribute("tabindex") {
            dom::set_attribute(element, "tabindex", "-1");
            // It is no control, so it needs no ring.
            let options = [
                ("preventScroll", true.into()),
                ("focusVisible", false.into()),
            ];
            dom::call(element, "focus", &[&dom::object(&options)]);
        }
        self.has_focus(element)
    }

    /// The element that a fragment names, as the HTML Standard finds it.
    fn target(&self, location: &Location) -> Option<Element> {
        let fragment = location.fragment().filter(|it| !it.is_empty())?;
        let document = &self.tab.document;
        let named = |name: &str| {
            document.get_element_by_id(name).or_else(|| {
                let all = document.get_elements_by_name(name);
                (0..)
                    .map_while(|index| all.item(index))
                    .find(|node| node.node_name() == "A")
                    .map(JsCast::unchecked_into)
            })
        };
        named(fragment).or_else(|| named(&percent_decode_str(fragment).decode_utf8().ok()?))
    }
}

pub(super) fn focus(element: &Element) {
    let options = dom::object(&[("preventScroll", true.into())]);
    dom::call(element, "focus", &[&options]);
}
