//! A small shop, served by axum and run in the browser.
//!
//! Start with `routes.rs`. It, `paths.rs`, `stack.rs` and `pages/` are the catalogue, which both halves run. They
//! differ in what the `Api` is: the database on the server, and calls to `/api` in the browser. All
//! other pages are in `server/pages/`, and the browser asks the server for them.

mod model;
mod pages;
mod paths;
mod routes;
mod stack;

#[cfg(not(target_family = "wasm"))]
pub mod server;
#[cfg(not(target_family = "wasm"))]
use server::Backend as Api;

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(target_family = "wasm")]
use browser::Remote as Api;
