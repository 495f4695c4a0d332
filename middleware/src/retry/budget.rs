use std::sync::atomic::{AtomicU64, Ordering};

use tower::retry::budget::Budget;

/// The balance is kept in hundredths of a retry.
const RETRY: u64 = 100;

/// Limits retries to a share of calls, so that they cannot multiply the load on a failing service.
///
/// Unlike tower's `TpsBudget` it reads no clock, and so runs in a browser too.
#[derive(Debug)]
pub struct RetryBudget {
    balance: AtomicU64,
    reserve: u64,
    deposit: u64,
}

impl RetryBudget {
    /// A budget that starts with `reserve` retries and never holds more. Each call puts back
    /// `percent` of one.
    pub fn new(reserve: u32, percent: u32) -> Self {
        let reserve = u64::from(reserve) * RETRY;
        Self {
            balance: AtomicU64::new(reserve),
            reserve,
            deposit: percent.into(),
        }
    }

    fn update(&self, change: impl FnMut(u64) -> Option<u64>) -> bool {
        self.balance
            .try_update(Ordering::Relaxed, Ordering::Relaxed, change)
            .is_ok()
    }
}

/// A reserve of 10 retries, and 20 percent.
impl Default for RetryBudget {
    fn default() -> Self {
        Self::new(10, 20)
    }
}

impl Budget for RetryBudget {
    fn deposit(&self) {
        // A full budget is only read, so that a healthy service's threads do not contend for it.
        self.update(|now| (now < self.reserve).then(|| self.reserve.min(now + self.deposit)));
    }

    fn withdraw(&self) -> bool {
        self.update(|now| now.checked_sub(RETRY))
    }
}
