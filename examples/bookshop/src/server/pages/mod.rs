//! The served pages. Each is written once, and none of their code is in the download.

pub(super) mod account;
pub(super) mod admin;
pub(super) mod edit;
