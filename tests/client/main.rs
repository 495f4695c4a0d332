//! The navigator, on a memory history and with no runtime: each test polls the driver itself.

mod rig;

mod channels;
mod guards;
mod hand_off;
mod hooks;
mod lazy_async;
mod model;
mod navigation;
mod preload;
mod redirects;
mod scope_hooks;
mod scopes;
mod sections;
mod stored;
mod submit;
mod typed_paths;
