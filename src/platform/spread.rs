//! Sharing a value without sharing a reference count.
//!
//! Every request keeps the route table alive. With one `Arc`, all cores would write to one cache
//! line twice a request, which costs more than the routing. So each thread counts on its own line.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const LANES: usize = if cfg!(target_family = "wasm") { 1 } else { 32 };

/// Aligned to a pair of cache lines, which is what processors prefetch.
#[repr(align(128))]
struct Lane<T>(Arc<T>);

pub(crate) struct Spread<T> {
    value: Arc<T>,
    lanes: [Arc<Lane<T>>; LANES],
}

impl<T> Spread<T> {
    pub(crate) fn new(value: T) -> Self {
        let value = Arc::new(value);
        let lanes = std::array::from_fn(|_| Arc::new(Lane(value.clone())));
        Self { value, lanes }
    }

    pub(crate) fn lease(&self) -> Lease<T> {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static THREAD: usize = THREADS.fetch_add(1, Ordering::Relaxed));

        let lane = if LANES == 1 { 0 } else { THREAD.with(|n| *n) };
        Lease(self.lanes[lane % self.lanes.len()].clone())
    }
}

impl<T> Deref for Spread<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

/// Keeps the value of a [`Spread`] alive.
pub(crate) struct Lease<T>(Arc<Lane<T>>);

impl<T> Deref for Lease<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

impl<T> Clone for Lease<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
