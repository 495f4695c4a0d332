//! A small shop with one route table, served by axum and run in the browser.
//!
//! Start with `routes.rs`. It, `stack.rs` and `pages/` are shared by both halves, which differ in
//! what the `Api` is: the database on the server, and calls to `/api` in the browser.

mod model;
mod pages;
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
