//! Patterns and URLs, through the public API.

mod base;
mod building;
mod decoding;
mod faults;
mod limits;
mod locations;
mod oracle;
mod precedence;
mod properties;
mod slashes;
mod support;
mod syntax;
mod values;
