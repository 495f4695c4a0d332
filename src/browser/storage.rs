use tower::BoxError;
use web_sys::Window;

use crate::navigator::Store;

/// Where active views and saved state are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Storage {
    /// Until the page is reloaded. Nothing at all is written to web storage.
    Memory,
    /// In `sessionStorage`: for this tab, across reloads.
    #[default]
    Session,
    /// In `localStorage`: for all tabs, across visits.
    Local,
}

impl Storage {
    /// `None` if that means memory, also because the browser forbids the storage.
    pub(super) fn open(self, window: &Window) -> Option<WebStore> {
        let storage = match self {
            Self::Memory => return None,
            Self::Session => window.session_storage(),
            Self::Local => window.local_storage(),
        };
        storage.ok().flatten().map(WebStore)
    }
}

pub(super) struct WebStore(web_sys::Storage);

impl Store for WebStore {
    fn get(&self, key: &str) -> Option<String> {
        self.0.get_item(key).ok().flatten()
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), BoxError> {
        let written = self.0.set_item(key, value);
        written.map_err(|_| "the browser's storage is full or disabled".into())
    }

    fn remove(&mut self, key: &str) {
        let _ = self.0.remove_item(key);
    }

    fn keys(&self) -> Vec<String> {
        (0..).map_while(|index| self.0.key(index).ok()?).collect()
    }
}
