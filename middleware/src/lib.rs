#![doc = include_str!("../README.md")]
// In a browser nothing needs to be `Send`, and `Arc` is as cheap as `Rc`.
#![cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]

// Each layer uses a part of these two. With `full`, nothing in them may be unused.
#[cfg_attr(not(feature = "full"), allow(unused))]
mod platform;
#[cfg(any(feature = "auth", feature = "trace"))]
mod redact;
#[cfg_attr(not(feature = "full"), allow(unused))]
mod util;

#[cfg(feature = "analytics")]
pub mod analytics;
#[cfg(feature = "auth")]
pub mod auth;
#[cfg(feature = "cache")]
pub mod cache;
#[cfg(feature = "dedupe")]
pub mod dedupe;
#[cfg(feature = "fixtures")]
pub mod fixtures;
#[cfg(feature = "flash")]
pub mod flash;
#[cfg(feature = "retry")]
pub mod retry;
#[cfg(feature = "timeout")]
pub mod timeout;
#[cfg(feature = "trace")]
pub mod trace;

/// Compiles and runs the manual's examples. No ordinary build reads the file, so the package needs
/// no copy of it.
#[cfg(doctest)]
#[doc = include_str!("../../docs/middleware.md")]
struct Manual;

/// The project's README uses both crates, so its example runs here.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
