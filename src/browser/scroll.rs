//! The scroll position of each history entry.
//!
//! Browsers limit how often an entry's state may be written, and report a traversal only when the
//! old entry is out of reach. So positions are kept here, by the entry's id, and are stored when
//! the page is hidden, as a JSON array: `[VERSION, id, x, y, id, x, y, …]`.

use std::cell::{Cell, RefCell};

use js_sys::{Array, JSON};
use wasm_bindgen::JsValue;
use web_sys::Window;

use super::dom;
use super::entries::EntryId;
use super::storage::Storage;
use crate::navigator::Store;

const KEY: &str = "tower-nav-scroll";
const VERSION: f64 = 1.0;
/// No browser keeps more entries than this for a tab.
const MAX_POSITIONS: usize = 100;

pub(super) type Point = [f64; 2];
pub(super) const TOP: Point = [0.0, 0.0];

/// For `scrollTo`. A page load does not glide, whatever the style sheet says.
pub(super) fn options([x, y]: Point) -> JsValue {
    dom::object(&[
        ("left", x.into()),
        ("top", y.into()),
        ("behavior", "instant".into()),
    ])
}

pub(super) struct Scroll {
    window: Window,
    storage: Storage,
    /// The entry that the displayed page belongs to.
    owner: Cell<Option<EntryId>>,
    /// Oldest first.
    positions: RefCell<Vec<(EntryId, Point)>>,
}

impl Scroll {
    pub(super) fn new(window: &Window, storage: Storage) -> Self {
        Self {
            window: window.clone(),
            // Entries belong to one tab.
            storage: match storage {
                Storage::Local => Storage::Session,
                other => other,
            },
            owner: Cell::default(),
            positions: RefCell::default(),
        }
    }

    pub(super) fn position(&self) -> Point {
        let read = |name| dom::get(&self.window, name).as_f64().unwrap_or_default();
        [read("scrollX"), read("scrollY")]
    }

    pub(super) fn move_to(&self, point: Point) {
        dom::call(&self.window, "scrollTo", &[&options(point)]);
    }

    /// Notes the present position for the displayed page's entry.
    pub(super) fn note(&self) {
        if let Some(owner) = self.owner.get() {
            self.insert(owner, self.position());
        }
    }

    /// Makes `entry` the one that is being scrolled, and gives the position that it was left at.
    pub(super) fn turn_to(&self, entry: EntryId) -> Option<Point> {
        self.owner.set(Some(entry));
        let positions = self.positions.borrow();
        positions.iter().find(|it| it.0 == entry).map(|it| it.1)
    }

    fn insert(&self, entry: EntryId, point: Point) {
        let positions = &mut *self.positions.borrow_mut();
        let own = positions.iter().position(|it| it.0 == entry);
        if let Some(index) = own.or((positions.len() == MAX_POSITIONS).then_some(0)) {
            positions.remove(index);
        }
        positions.push((entry, point));
    }

    /// Reads what an earlier document in this tab has stored. Anything corrupt is passed over.
    pub(super) fn load(&self) {
        let text = self.storage.open(&self.window).and_then(|it| it.get(KEY));
        let parsed = JSON::parse(&text.unwrap_or_default()).unwrap_or_default();
        let mut numbers = dom::items(&parsed).into_iter().map(|item| item.as_f64());
        let mut next = || numbers.next().flatten();
        if next() == Some(VERSION) {
            while let (Some(id), Some(x), Some(y)) = (next(), next(), next()) {
                self.insert(EntryId(id), [x, y]);
            }
        }
    }

    pub(super) fn store(&self) {
        self.note();
        let numbers = Array::of1(&VERSION.into());
        for (id, [x, y]) in &*self.positions.borrow() {
            for number in [id.0, *x, *y] {
                numbers.push(&number.into());
            }
        }
        let json = JSON::stringify(&numbers).ok().and_then(|it| it.as_string());
        if let (Some(mut store), Some(json)) = (self.storage.open(&self.window), json) {
            // Without it, the browser's own restoring is all there is after a reload.
            let _ = store.set(KEY, &json);
        }
    }
}
