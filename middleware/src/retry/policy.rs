use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use pin_project_lite::pin_project;
use tower::retry::Policy;
use tower::retry::budget::Budget;
use tower_nav::{BoxError, Ending, MaybeSend, MaybeSync, StatusCode};

use super::RetryBudget;
use crate::platform::{Sleep, dyn_shared, random, sleep};
use crate::util::opaque_debug;

/// Decides whether and when a failed step is tried again. Clones share one budget.
///
/// It is for services that fail with [`BoxError`], as closures and the other layers do. Put
/// `map_err(BoxError::from)` around one that has an error type of its own.
#[derive(Clone)]
pub struct RetryPolicy {
    max_retries: u32,
    first_delay: Duration,
    max_delay: Duration,
    budget: Arc<dyn_shared!(Budget)>,
    /// `Retry` clones the policy for each call, so this counts for one call.
    retries: u32,
}

impl RetryPolicy {
    /// Two retries, after up to 100 and 200 ms, within the default [`RetryBudget`].
    pub fn new() -> Self {
        Self {
            max_retries: 2,
            first_delay: Duration::from_millis(100),
            max_delay: Duration::from_secs(2),
            budget: Arc::new(RetryBudget::default()),
            retries: 0,
        }
    }

    /// Sets how many attempts may follow the first.
    #[must_use]
    pub fn max_retries(mut self, retries: u32) -> Self {
        self.max_retries = retries;
        self
    }

    /// Sets the delay before the first retry, which doubles for each further one up to `max`. The
    /// defaults are 100 ms and 2 s.
    ///
    /// Up to half of each delay is taken off at random, so that clients which failed together do not
    /// return together.
    #[must_use]
    pub fn backoff(mut self, first: Duration, max: Duration) -> Self {
        (self.first_delay, self.max_delay) = (first, max);
        self
    }

    /// Sets the budget that every retry is taken from.
    #[must_use]
    pub fn budget(mut self, budget: impl Budget + MaybeSend + MaybeSync + 'static) -> Self {
        self.budget = Arc::new(budget);
        self
    }

    fn delay(&self) -> Duration {
        let factor = 2_u32.saturating_pow(self.retries);
        let full = self.first_delay.saturating_mul(factor).min(self.max_delay);
        full - full.mul_f64(random() / 2.0)
    }
}

impl Default for RetryPolicy {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for RetryPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RetryPolicy")
            .field("max_retries", &self.max_retries)
            .field("first_delay", &self.first_delay)
            .field("max_delay", &self.max_delay)
            .finish_non_exhaustive()
    }
}

impl<Request: Clone, T> Policy<Request, T, BoxError> for RetryPolicy {
    type Future = Backoff;

    fn retry(&mut self, _: &mut Request, result: &mut Result<T, BoxError>) -> Option<Backoff> {
        if self.retries == 0 {
            self.budget.deposit();
        }
        let may_pass = result.as_ref().is_err_and(is_transient);
        if !may_pass || self.retries >= self.max_retries || !self.budget.withdraw() {
            return None;
        }
        let sleep = sleep(self.delay());
        self.retries += 1;
        Some(Backoff { sleep })
    }

    fn clone_request(&mut self, request: &Request) -> Option<Request> {
        Some(request.clone())
    }
}

fn is_transient(error: &BoxError) -> bool {
    match Ending::of(&**error) {
        Ending::Failed(StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS) => true,
        Ending::Failed(status) => status.is_server_error(),
        _ => false,
    }
}

pin_project! {
    /// The wait before a retry.
    pub struct Backoff {
        #[pin]
        sleep: Sleep,
    }
}

opaque_debug!(Backoff);

impl Future for Backoff {
    type Output = ();

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        self.project().sleep.poll(cx)
    }
}
