// tokio's clock, so that an app's tests can pause time.
#[cfg(feature = "_runtime")]
pub(crate) use {
    std::time::SystemTime,
    tokio::time::{Instant, Sleep, sleep},
};

macro_rules! dyn_shared {
    ($($bounds:tt)+) => { dyn $($bounds)+ + Send + Sync };
}
pub(crate) use dyn_shared;

#[cfg(feature = "_runtime")]
pub(crate) fn spawn(task: impl Future<Output = ()> + Send + 'static) {
    tokio::spawn(task);
}

/// A number from 0 to 1.
#[cfg(feature = "retry")]
pub(crate) fn random() -> f64 {
    fastrand::f64()
}

/// Logs a failure that no navigation is going to report.
#[cfg(any(
    feature = "analytics",
    feature = "auth",
    feature = "cache",
    feature = "dedupe"
))]
pub(crate) fn warn(what: &str, error: &dyn std::fmt::Display) {
    // Written with `Debug`, so that line breaks from a visitor cannot forge a log line.
    let error = error.to_string();
    tracing::warn!(target: "tower_nav_middleware", ?error, "{what}");
}

/// There is no tab to hide.
pub(crate) struct HideListener;

impl HideListener {
    pub(crate) fn new(_: impl Fn() + 'static) -> Self {
        Self
    }
}

pub(crate) fn is_hidden() -> bool {
    false
}

/// There is no document, so it has no cookies.
pub(crate) fn document_cookies() -> Option<String> {
    None
}

pub(crate) fn set_document_cookie(_: &str) {}
