//! Pages, error views, layouts, slots and scopes, as a server makes them.

mod composing;
mod concurrency;
mod error_views;
mod failures;
mod html;
mod kept_params;
mod layout_data;
mod layouts;
mod lazy_async;
mod metadata;
mod misses;
mod prepare;
mod scopes;
mod slots;
#[path = "../support/mod.rs"]
mod support;
mod typed_paths;
mod view_types;
