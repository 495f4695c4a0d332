//! The HTTP service: responses, documents, the hand-off, and life under hyper and axum.

mod bodies;
mod document;
mod fallback;
mod hand_off;
mod headers;
mod hosts;
mod responses;
#[path = "../support/mod.rs"]
mod support;
