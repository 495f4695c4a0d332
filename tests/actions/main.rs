//! Actions: when they run, what they read, and what comes of them.

mod bodies;
mod connections;
mod fields;
mod hand_off;
mod invalid;
mod layers;
mod methods;
mod multipart;
mod once;
mod order;
mod origins;
mod success;
#[path = "../support/mod.rs"]
mod support;
