//! The real binary, over real HTTP, as a visitor without JavaScript meets it.

mod support;

mod accounts;
mod api;
mod editing;
mod instances;
mod pages;
mod process;
mod reviews;
