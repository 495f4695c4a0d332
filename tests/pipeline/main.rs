//! The order of steps, the ways a navigation ends, and tower's layers in each position.

mod alone;
mod around;
mod data;
mod finish;
mod handlers;
mod limits;
mod order;
mod panics;
mod readiness;
mod redirects;
mod statuses;
mod stock_layers;
#[path = "../support/mod.rs"]
mod support;
mod wrap;
