use std::fmt::Display;
use std::io::Write;
use std::time::{Duration, SystemTime};

use http::StatusCode;
use stackfuture::StackFuture;
use tokio::runtime::{Builder, Handle};
use tracing::Instrument;
pub(crate) use tracing::Span;
use tracing::subscriber::NoSubscriber;

use super::BoxFuture;

/// `Send` on native targets, and no requirement in a browser.
///
/// Use it in the bounds of code that is meant to run on both.
pub trait MaybeSend: Send {}
impl<T: Send + ?Sized> MaybeSend for T {}

/// `Sync` on native targets, and no requirement in a browser.
pub trait MaybeSync: Sync {}
impl<T: Sync + ?Sized> MaybeSync for T {}

macro_rules! dyn_send {
    ($($bounds:tt)+) => { dyn $($bounds)+ + Send };
}
macro_rules! dyn_shared {
    ($($bounds:tt)+) => { dyn $($bounds)+ + Send + Sync };
}
pub(crate) use dyn_send;
pub(crate) use dyn_shared;

/// A future that has a name. It is held in place if it takes at most `N` bytes, and else is boxed.
pub(crate) type InPlace<T, const N: usize> = StackFuture<'static, T, N>;

pub(crate) fn in_place<F: Future + Send + 'static, const N: usize>(
    future: F,
) -> InPlace<F::Output, N> {
    StackFuture::from_or_box(future)
}

pub(crate) fn current_span() -> Option<Span> {
    Some(Span::current())
}

pub(crate) fn in_span(span: Option<Span>, log: impl FnOnce()) {
    let _inside = span.map(Span::entered);
    log();
}

/// Logs through `tracing`. Without a subscriber a 5xx goes to standard error, so that it is seen.
pub(crate) fn log_failure(status: StatusCode, path: &str, error: &dyn Display) {
    // Written with `Debug`, so that line breaks from a visitor cannot forge a log line.
    let error = error.to_string();
    if !status.is_server_error() {
        tracing::debug!(target: "tower_nav", path, ?error, "navigation refused");
    } else if !has_subscriber() {
        let _ = writeln!(std::io::stderr(), "tower-nav: {path}: {error:?}");
    } else {
        tracing::error!(target: "tower_nav", path, ?error, "navigation failed");
    }
}

pub(crate) fn log_warning(warning: &str) {
    if has_subscriber() {
        tracing::warn!(target: "tower_nav", ?warning);
    } else {
        let _ = writeln!(std::io::stderr(), "tower-nav: {warning:?}");
    }
}

fn has_subscriber() -> bool {
    !tracing::dispatcher::get_default(|current| current.is::<NoSubscriber>())
}

pub(crate) fn unix_time() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// Runs work to its end with nobody waiting: on the tokio runtime if there is one, or else on a thread.
pub(crate) fn spawn(work: BoxFuture<'static, ()>) {
    let work = work.in_current_span();
    if let Ok(runtime) = Handle::try_current() {
        return drop(runtime.spawn(work));
    }
    let run = || {
        Builder::new_current_thread()
            .enable_all()
            .build()
            .map(|it| it.block_on(work))
    };
    if let Err(error) = std::thread::Builder::new().spawn(run) {
        log_failure(StatusCode::INTERNAL_SERVER_ERROR, "a new thread", &error);
    }
}

/// Runs work that may be left undone, for at most `limit`. Without a tokio runtime it is dropped.
#[cfg(feature = "server")]
pub(crate) fn spawn_for(limit: Duration, work: BoxFuture<'static, ()>) {
    if let Ok(runtime) = Handle::try_current() {
        let deadline = delay(limit);
        runtime.spawn(async { drop(futures_util::future::select(work, deadline).await) });
    }
}

/// Not tokio's timer, which panics in a runtime that was built without one.
#[cfg(feature = "server")]
pub(crate) fn delay(time: Duration) -> impl Future<Output = ()> + Unpin {
    // A longer time can overflow the clock.
    futures_timer::Delay::new(time.min(Duration::from_secs(u32::MAX.into())))
}
