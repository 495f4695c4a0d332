//! Actions: when they run, what they read, and what comes of them.

mod answers;
mod bodies;
mod connections;
mod dates;
mod fields;
mod hand_off;
mod invalid;
mod layers;
mod methods;
mod multipart;
mod nesting;
mod once;
mod order;
mod origins;
mod outliving;
mod success;
#[path = "../support/mod.rs"]
mod support;
