//! Drives Chromium from ordinary `#[test]` functions, over the DevTools protocol.
//!
//! A test serves a [`Site`] on loopback and opens a [`Tab`] on it. Each tab has cookies and storage
//! of its own, and fails its test if the page logs an error that the test did not expect.
//!
//! `cargo xtask test-browser [FILTER]` builds the apps and runs the tests. `CHROMIUM` names the
//! browser, if it is not on `PATH`.

mod chromium;
mod input;
mod record;
mod site;
mod tab;

pub use site::{Site, app_files, app_folder};
pub use tab::Tab;
