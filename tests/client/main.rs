//! The navigator, on a memory history and with no runtime: each test polls the driver itself.

mod rig;

mod channels;
mod guards;
mod hand_off;
mod hooks;
mod model;
mod navigation;
mod preload;
mod redirects;
mod scopes;
mod sections;
mod stored;
mod submit;
