//! The HTTP service: responses, documents, the hand-off, and life under hyper and axum.

mod address;
mod assets;
mod bodies;
mod discarding;
mod document;
mod endings;
mod fallback;
mod hand_off;
mod headers;
mod hosts;
mod many;
mod passes;
mod placing;
mod protocol;
mod responses;
mod settling;
mod spelling;
#[path = "../support/mod.rs"]
mod support;
mod survival;
