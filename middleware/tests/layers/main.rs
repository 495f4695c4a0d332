//! Every layer, through a real router, HTTP service and navigator.

mod support;

mod analytics;
mod auth;
mod cache;
mod dedupe;
mod fixtures;
mod flash;
mod memory;
mod retry;
mod submissions;
mod timeout;
mod trace;
mod whole_page;
