use rustc_hash::FxHashSet;

/// A list in which no two items have the same key.
#[derive(Clone)]
pub(crate) struct Distinct<T> {
    items: Vec<T>,
    /// Of all but the first few, so that a long list is not searched and a short one needs no set.
    keys: FxHashSet<String>,
}

const FEW: usize = 16;

pub(crate) trait Keyed {
    fn key(&self) -> &str;
}

impl<T: Keyed> Distinct<T> {
    pub(crate) fn as_slice(&self) -> &[T] {
        &self.items
    }

    /// Adds an item, unless one has its key.
    pub(super) fn add(&mut self, item: T) {
        if !self.contains(item.key()) {
            self.push(item);
        }
    }

    pub(super) fn add_all(&mut self, other: Self) {
        other.items.into_iter().for_each(|item| self.add(item));
    }

    /// Adds an item at the end, in place of any with its key.
    pub(super) fn replace(&mut self, item: T) {
        if self.contains(item.key()) {
            self.items.retain(|it| it.key() != item.key());
        }
        self.push(item);
    }

    fn contains(&self, key: &str) -> bool {
        self.items.iter().take(FEW).any(|it| it.key() == key) || self.keys.contains(key)
    }

    fn push(&mut self, item: T) {
        if self.items.len() >= FEW {
            self.keys.insert(item.key().to_owned());
        }
        self.items.push(item);
    }
}

impl<T> Default for Distinct<T> {
    fn default() -> Self {
        let (items, keys) = Default::default();
        Self { items, keys }
    }
}
