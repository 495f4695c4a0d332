//! All that differs between native targets and the browser.
//!
//! tokio's timers and tasks, and `Instant::now`, compile for WebAssembly and then panic there. So no
//! layer names them: each takes what it needs from here.

#[cfg_attr(target_family = "wasm", path = "wasm.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "native.rs")]
mod target;

pub(crate) use target::*;
