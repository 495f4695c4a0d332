//! The table of a lazy scope that has to be waited for.

use std::pin::pin;
use std::sync::{Arc, OnceLock};

use futures_util::FutureExt;
use tower::BoxError;

use super::Table;
use crate::error::SharedError;
use crate::error::panic::contain_async;
use crate::once::{Joined, Once};
use crate::platform::{self, BoxFuture, Lock, dyn_shared};

pub(crate) struct Awaited {
    load: Load,
    pub(super) table: OnceLock<Arc<Table>>,
    /// One that fails gives way to a new one.
    attempt: Lock<Arc<Once<Loaded>>>,
}

type Load = Box<dyn_shared!(Fn() -> BoxFuture<'static, Result<Table, BoxError>>)>;
type Loaded = Result<(), SharedError>;

impl Awaited {
    pub(crate) fn new(load: Load) -> Arc<Self> {
        let (table, attempt) = Default::default();
        Arc::new(Self {
            load,
            table,
            attempt,
        })
    }

    /// Joins the attempt that is under way, or begins one.
    pub(crate) async fn wait(self: Arc<Self>) -> Loaded {
        let attempt = self.attempt.lock().clone();
        let mut waiting = Waiting(Once::join(attempt, async move |_| {
            let loaded = contain_async(pin!(async { (self.load)().await })).await;
            let table = loaded.inspect_err(|_| drop(self.attempt.take()))?;
            self.table.get_or_init(|| Arc::new(table));
            Ok(())
        }));
        (&mut waiting.0).await
    }
}

/// If the last who waits leaves, the attempt goes on. The next is often close behind, as a click is
/// behind its preload.
struct Waiting(Joined<Loaded>);

impl Drop for Waiting {
    fn drop(&mut self) {
        if self.0.is_last() {
            platform::spawn(Box::pin(self.0.clone().map(drop)));
        }
    }
}
