//! The tests that run in browsers: `cargo xtask test-browser [FILTER]`.

mod fixture;

mod adoption;
mod as_loads;
mod bookshop;
mod contacts;
mod failures;
mod forms;
mod guards;
mod head;
mod history;
mod lifecycle;
mod links;
mod middleware;
mod parity;
mod patching;
mod scopes;
mod served;
mod stored;
mod viewport;
