//! One call of a fetch, on behalf of all who wait for it.

use std::hash::Hash;
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::{Either, Shared, select};
use tower_nav::{BoxError, Ending, MaybeSend, MaybeSync};

use super::store::{Fetching, Flight, Slot, Store, Value};
use crate::platform::{Instant, sleep, spawn, warn};
use crate::util::{SharedError, contain, lock};

/// How long a flight is joined, and is driven in the background. Without a limit, one call that
/// hangs would hold its key for as long as visitors keep coming.
const PATIENCE: Duration = Duration::from_secs(30);

/// The flight for `slot` that is worth waiting for. It must be dropped after the store is unlocked.
pub(super) fn join<K: Hash + Eq>(store: &Store<K>, slot: &Slot<K>) -> Option<Shared<Fetching>> {
    let flight = store.flights.get(slot)?;
    (flight.begun.elapsed() < PATIENCE).then(|| flight.fetching.upgrade())?
}

/// Lists a new flight, in place of any other for `slot`. `store` is the locked `shared`.
pub(super) fn begin<K>(
    shared: &Arc<Mutex<Store<K>>>,
    store: &mut Store<K>,
    slot: Slot<K>,
    fetch: impl Future<Output = Result<Value, BoxError>> + MaybeSend + 'static,
) -> Shared<Fetching>
where
    K: Hash + Eq + Clone + MaybeSend + MaybeSync + 'static,
{
    store.flights_begun += 1;
    let id = store.flights_begun;
    let ticket = Ticket {
        store: shared.clone(),
        slot: slot.clone(),
        id,
    };
    let fetching: Fetching = Box::pin(async move {
        let result = contain(fetch).await.map_err(SharedError::from);
        ticket.land(&result);
        result
    });
    let shared = fetching.shared();
    if let Some(fetching) = shared.downgrade() {
        let begun = Instant::now();
        let flight = Flight {
            id,
            begun,
            fetching,
        };
        store.flights.insert(slot, flight);
    }
    shared
}

/// Drives a flight that no navigation is waiting for.
pub(super) fn finish_in_background(flight: Shared<Fetching>) {
    spawn(async move {
        const WHAT: &str = "a stale result could not be fetched again";
        match select(flight, pin!(sleep(PATIENCE))).await {
            Either::Left((Err(error), _)) if is_outage(&error) => warn(WHAT, &error),
            Either::Left(_) => {}
            Either::Right(_) => warn(WHAT, &"the fetch gave no answer"),
        }
    });
}

/// Whether an error says nothing about the data, unlike a 404, a 403 or a redirect.
fn is_outage(error: &SharedError) -> bool {
    matches!(Ending::of(&**error), Ending::Failed(status)
        if status.is_server_error() || matches!(status.as_u16(), 408 | 429))
}

/// A flight's place on the list, given up however it ends.
struct Ticket<K: Hash + Eq> {
    store: Arc<Mutex<Store<K>>>,
    slot: Slot<K>,
    id: u64,
}

impl<K: Hash + Eq + Clone> Ticket<K> {
    fn land(&self, result: &Result<Value, SharedError>) {
        let mut store = lock(&self.store);
        if store.land(&self.slot, self.id) {
            match result {
                Ok(value) => store.insert(self.slot.clone(), value.clone()),
                Err(error) if is_outage(error) => {}
                Err(_) => drop(store.entries.pop(&self.slot)),
            }
        }
    }
}

impl<K: Hash + Eq> Drop for Ticket<K> {
    fn drop(&mut self) {
        lock(&self.store).land(&self.slot, self.id);
    }
}
