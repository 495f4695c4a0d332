use std::sync::Arc;
use std::time::Duration;

use tower_layer::Layer;
use tower_nav::{
    Around, BoxError, Inner, MaybeSend, MaybeSync, NavigationError, NavigationRequest, Redirect,
    StatusCode, around,
};

use super::{Claim, MemoryStore, Store, answer, key};
use crate::platform::{Instant, dyn_shared, sleep, warn};
use crate::util::opaque_debug;

/// How long a repeat waits for the first, and how often it asks the store meanwhile.
const PATIENCE: Duration = Duration::from_secs(10);
const INTERVAL: Duration = Duration::from_millis(50);

type Identify = dyn_shared!(Fn(&NavigationRequest) -> Result<Option<String>, BoxError>);

/// An [action layer](tower_nav::Scope::action_layer) that runs a form once. See the [module](super).
///
/// In a client it does nothing, since the browser half ignores a second submit.
#[derive(Clone)]
pub struct DedupeLayer {
    visitor: Arc<Identify>,
    store: Arc<dyn Store>,
}

opaque_debug!(DedupeLayer);

impl DedupeLayer {
    /// `visitor` gives any text that tells who is signed in, so that nobody gets another's answer.
    ///
    /// For `None`, the cookie that [`field`](super::field) has set does that. Without it the form always runs.
    pub fn new(
        visitor: impl Fn(&NavigationRequest) -> Result<Option<String>, BoxError>
        + MaybeSend
        + MaybeSync
        + 'static,
    ) -> Self {
        let (visitor, store) = (Arc::new(visitor), Arc::new(MemoryStore::default()));
        Self { visitor, store }
    }

    /// Uses this in place of the default [`MemoryStore`].
    #[must_use]
    pub fn store(self, store: impl Store) -> Self {
        let store = Arc::new(store);
        Self { store, ..self }
    }

    async fn run(
        self,
        nav: NavigationRequest,
        next: Inner<Redirect>,
    ) -> Result<Redirect, BoxError> {
        let id = match key::has_key(&nav) {
            true => key::id(&nav, (self.visitor)(&nav)?.as_deref()),
            false => None,
        };
        let Some(id) = id else {
            return next.run(nav).await;
        };
        if let Some(answer) = self.claim(id).await? {
            let replayed = answer::replay(&nav, &answer);
            return Ok(replayed
                .ok_or_else(|| conflict().with_source("its stored answer cannot be read"))?);
        }

        let before = nav.response_headers();
        let result = next.run(nav.clone()).await;
        let noting = match &result {
            Ok(redirect) => self
                .store
                .complete(id, answer::record(&nav, redirect, &before)),
            Err(_) => self.store.release(id),
        };
        if let Err(error) = noting.await {
            warn(
                "the end of a submission was not stored, so a repeat will be a 409",
                &error,
            );
        }
        result
    }

    /// Gives the answer, or `None` if this is the submission to run.
    async fn claim(&self, id: [u8; 32]) -> Result<Option<Vec<u8>>, NavigationError> {
        let start = Instant::now();
        loop {
            match self.store.claim(id).await.map_err(unavailable)? {
                Claim::Granted => return Ok(None),
                Claim::Answered(answer) => return Ok(Some(answer)),
                Claim::Running if start.elapsed() >= PATIENCE => return Err(conflict()),
                Claim::Running => sleep(INTERVAL).await,
            }
        }
    }
}

impl<S> Layer<S> for DedupeLayer {
    type Service = Around<S, Redirect>;

    fn layer(&self, inner: S) -> Self::Service {
        let layer = self.clone();
        around(move |nav, next| layer.run(nav, next)).layer(inner)
    }
}

fn conflict() -> NavigationError {
    NavigationError::new(StatusCode::CONFLICT)
        .with_message("This form has been sent already. Check whether it went through before you fill it in again.")
}

fn unavailable(error: BoxError) -> NavigationError {
    NavigationError::new(StatusCode::SERVICE_UNAVAILABLE)
        .with_message("The site is busy. Send the form again in a moment.")
        .with_source(format!("the store of submissions has failed: {error}"))
}
