//! Drives Chromium and Firefox from ordinary `#[test]` functions.
//!
//! A test serves a [`Site`] on loopback and opens a [`Tab`] on it. Each tab has cookies and storage
//! of its own, and fails its test if the page logs an error that the test did not expect.
//!
//! `cargo xtask test-browser [FILTER]` builds the apps and runs the tests. `CHROMIUM` and `FIREFOX`
//! name the browsers, if they are not on `PATH`, and `BROWSER_LOG=1` shows Chromium's log.

mod chromium;
mod connection;
mod driver;
mod firefox;
mod input;
mod server;
mod site;
mod tab;

pub use driver::Browser;
pub use server::Server;
pub use site::{Site, app_files, app_folder};
pub use tab::Tab;
