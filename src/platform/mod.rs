//! All that differs between native targets and the browser.

use std::any::Any;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

mod spread;

#[cfg_attr(target_family = "wasm", path = "wasm.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "native.rs")]
mod target;

pub(crate) use spread::{Lease, Spread};
pub(crate) use target::{
    InPlace, Span, current_span, dyn_send, dyn_shared, in_place, in_span, log_failure, log_warning,
    spawn, unix_time,
};
pub use target::{MaybeSend, MaybeSync};
#[cfg(feature = "server")]
pub(crate) use target::{delay, spawn_for};

/// A boxed future that is `Send` on native targets, and need not be in a browser.
pub type BoxFuture<'a, T> = Pin<Box<dyn_send!(Future<Output = T> + 'a)>>;

/// A value of any type that has one owner.
pub(crate) type AnyBox = Box<dyn_send!(Any)>;

/// A value of any type that many can read.
pub(crate) type AnyArc = Arc<dyn_shared!(Any)>;

/// Like `Box::pin`. The future is made in this frame, so that a debug build has no room for it in each
/// frame of a recursive caller.
pub(crate) fn boxed<F: Future>(make: impl FnOnce() -> F) -> Pin<Box<F>> {
    Box::pin(make())
}

pub(crate) fn is_same_type(a: &AnyArc, b: &AnyArc) -> bool {
    (**a).type_id() == (**b).type_id()
}

/// A mutex without poisoning: a panic in one step must not take down the rest.
#[derive(Debug, Default)]
pub(crate) struct Lock<T: ?Sized>(Mutex<T>);

impl<T: ?Sized> Lock<T> {
    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Lock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Mutex::new(value))
    }

    /// Empties the lock, so that the value is dropped or used after it is released.
    pub(crate) fn take(&self) -> T
    where
        T: Default,
    {
        std::mem::take(&mut *self.lock())
    }
}

/// Implements `Debug` for types that hold little but closures.
macro_rules! opaque_debug {
    ($name:ident $(<$($param:tt),+>)? $(where $($bounds:tt)+)?) => {
        impl$(<$($param),+>)? std::fmt::Debug for $name$(<$($param),+>)? $(where $($bounds)+)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}
pub(crate) use opaque_debug;
