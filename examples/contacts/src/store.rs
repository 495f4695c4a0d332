use std::collections::BTreeMap;

use tokio::sync::{Mutex, MutexGuard};
use tower_nav::{BoxError, NavigationError, NavigationRequest};

#[derive(Clone, Default, serde::Deserialize)]
pub struct Contact {
    pub name: String,
    pub email: String,
    #[serde(skip)]
    pub favourite: bool,
}

#[derive(Default)]
pub struct Store {
    pub contacts: BTreeMap<u32, Contact>,
    last_id: u32,
}

impl Store {
    pub fn sample() -> Mutex<Self> {
        let mut store = Self::default();
        for name in ["Emma Woodhouse", "Jane Eyre", "Phileas Fogg"] {
            let email = format!("{}@example.com", name.to_lowercase().replace(' ', "."));
            store.add(Contact {
                name: name.into(),
                email,
                favourite: false,
            });
        }
        Mutex::new(store)
    }

    pub async fn of(nav: &NavigationRequest) -> Result<MutexGuard<'_, Self>, BoxError> {
        Ok(nav.config::<Mutex<Self>>()?.lock().await)
    }

    pub fn add(&mut self, contact: Contact) -> u32 {
        self.last_id += 1;
        self.contacts.insert(self.last_id, contact);
        self.last_id
    }

    pub fn get(&mut self, id: u32) -> Result<&mut Contact, NavigationError> {
        self.contacts
            .get_mut(&id)
            .ok_or_else(NavigationError::not_found)
    }
}
