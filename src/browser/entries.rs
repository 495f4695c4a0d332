//! Knowing which entry the tab is at, which the History API does not tell.
//!
//! Each entry's state is stamped with a property, `towerNav: [VERSION, index, id]`. An entry that
//! the app did not write is stamped when it is first seen, beside any state that it has. Where there
//! is a Navigation API, that gives the distance between entries. It is exact even if the browser
//! has dropped entries in between, or other scripts have added some.

use std::cell::{Cell, RefCell};

use js_sys::{Array, Math};
use wasm_bindgen::JsValue;
use web_sys::{History, Window};

use super::dom;

const PROPERTY: &str = "towerNav";
const VERSION: f64 = 1.0;

/// Random, and so unique among the entries of all documents in the tab.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct EntryId(pub(super) f64);

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Stamp {
    pub(super) index: i32,
    pub(super) id: EntryId,
}

impl Stamp {
    fn new(index: i32) -> Self {
        let id = EntryId(Math::random());
        Self { index, id }
    }

    fn read(state: &JsValue) -> Option<Self> {
        let mut numbers = dom::items(&dom::get(state, PROPERTY))
            .into_iter()
            .map(|item| item.as_f64());
        let mut next = || numbers.next().flatten().filter(|number| number.abs() < 1e9);
        next().filter(|version| *version == VERSION)?;
        Some(Self {
            index: next()? as i32,
            id: EntryId(next()?),
        })
    }

    /// Another script's state that is no object has no room for a stamp, and is left as it is.
    fn onto(self, mut state: JsValue) -> JsValue {
        if state.is_null() || state.is_undefined() {
            state = dom::object(&[]);
        }
        let stamp = Array::of3(&VERSION.into(), &self.index.into(), &self.id.0.into());
        dom::set(&state, PROPERTY, &stamp);
        state
    }
}

/// The tab's history as it was when last looked at.
#[derive(Clone, Default)]
struct Sighting {
    stamp: Stamp,
    length: i32,
    href: JsValue,
    /// The entry's key in the Navigation API.
    key: JsValue,
}

pub(super) struct Entries {
    window: Window,
    pub(super) history: History,
    last: RefCell<Sighting>,
    /// While this is set, a `popstate` is no traversal.
    pub(super) is_revisiting: Cell<bool>,
}

impl Entries {
    pub(super) fn new(window: &Window, history: History) -> Self {
        let entries = Self {
            window: window.clone(),
            history,
            last: RefCell::default(),
            is_revisiting: Cell::new(false),
        };
        entries.settle(entries.stamp().unwrap_or_else(|| Stamp::new(0)));
        entries
    }

    /// Works out the current entry. `has_moved` says that the browser has just reported a traversal.
    pub(super) fn locate(&self, has_moved: bool) -> Stamp {
        let last = self.last.borrow().clone();
        let (now, stamped) = (self.look(last.stamp), self.stamp());
        let distance = self
            .distance(&last.key, &now.key)
            .unwrap_or_else(|| match stamped {
                Some(stamp) => stamp.index - last.stamp.index,
                // A fragment link, or an edit in the address bar.
                None if has_moved => i32::from(now.href != last.href || now.length != last.length),
                // Another script has pushed or replaced.
                None => (now.length - last.length).max(0),
            });
        let index = last.stamp.index + distance;
        self.settle(match stamped {
            // A script that pushes may have copied the state, stamp and all.
            Some(stamp) if distance == 0 || stamp.id != last.stamp.id => Stamp { index, ..stamp },
            None if distance == 0 => last.stamp,
            _ => Stamp::new(index),
        })
    }

    /// `None` if the browser refused, which some do without a word when writes come too fast.
    pub(super) fn write(&self, url: &str, push: bool) -> Option<Stamp> {
        let mut stamp = self.locate(false);
        let written = if push {
            stamp = Stamp::new(stamp.index + 1);
            let state = stamp.onto(JsValue::NULL);
            self.history.push_state_with_url(&state, "", Some(url))
        } else {
            let state = stamp.onto(self.state());
            self.history.replace_state_with_url(&state, "", Some(url))
        };
        written.ok()?;
        (!push || self.stamp() == Some(stamp)).then(|| self.settle(stamp))
    }

    pub(super) fn stamp(&self) -> Option<Stamp> {
        Stamp::read(&self.state())
    }

    /// Takes `stamp` for the current entry's.
    fn settle(&self, stamp: Stamp) -> Stamp {
        if self.stamp() != Some(stamp) {
            let state = stamp.onto(self.state());
            if state.is_object() {
                // If this fails, the entry is worked out afresh the next time.
                let _ = self.history.replace_state(&state, "");
            }
        }
        let sighting = self.look(stamp);
        self.last.replace(sighting);
        stamp
    }

    fn state(&self) -> JsValue {
        dom::get(&self.history, "state")
    }

    fn look(&self, stamp: Stamp) -> Sighting {
        let length = dom::get(&self.history, "length").as_f64();
        Sighting {
            stamp,
            length: length.unwrap_or_default() as i32,
            href: dom::get(&self.window.location(), "href"),
            key: dom::get(&dom::get(&self.navigation(), "currentEntry"), "key"),
        }
    }

    /// Both places are looked up at once, since they shift when the browser drops old entries.
    fn distance(&self, from: &JsValue, to: &JsValue) -> Option<i32> {
        if from == to {
            return from.is_string().then_some(0);
        }
        let entries = self.entries();
        let place = |key: &JsValue| entries.iter().position(|it| dom::get(it, "key") == *key);
        Some(place(to)? as i32 - place(from)? as i32)
    }

    /// Moves through the history. Gives whether this document has an entry there, if the Navigation API
    /// is there to tell.
    pub(super) fn go(&self, delta: i64) -> Option<bool> {
        let navigation = self.navigation();
        let current = dom::get(&dom::get(&navigation, "currentEntry"), "index").as_f64();
        let place = current.map(|it| usize::try_from(delta.saturating_add(it as i64)));
        let entry = place.and_then(|place| self.entries().get(place.ok()?).cloned());
        match entry.filter(|entry| dom::get(entry, "sameDocument").is_truthy()) {
            // `history.go` would count the entries of iframes too.
            Some(entry) => {
                let going = dom::call(&navigation, "traverseTo", &[&dom::get(&entry, "key")]);
                // A rejection only says that another navigation has overtaken it.
                dom::call(
                    &dom::get(&going, "committed"),
                    "catch",
                    &[&dom::get(&self.window, "Boolean")],
                );
                Some(true)
            }
            None => {
                // A larger number would wrap around, perhaps to zero, which reloads.
                if let Ok(delta) = i32::try_from(delta) {
                    dom::call(&self.history, "go", &[&delta.into()]);
                }
                current.map(|_| false)
            }
        }
    }

    /// Navigates to the current URL's fragment, or to an empty one. That makes no request and no entry.
    pub(super) fn revisit(&self) {
        let (state, bar) = (self.state(), self.window.location());
        let url = dom::text(&bar, "href");
        let hash = if url.contains('#') { "" } else { "#" };
        self.is_revisiting.set(true);
        dom::ask(&bar, "replace", &format!("{url}{hash}"));
        self.is_revisiting.set(false);
        let _ = self.history.replace_state_with_url(&state, "", Some(&url));
    }

    fn entries(&self) -> Vec<JsValue> {
        dom::items(&dom::call(&self.navigation(), "entries", &[]))
    }

    fn navigation(&self) -> JsValue {
        dom::get(&self.window, "navigation")
    }
}
