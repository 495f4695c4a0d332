use std::error::Error;
#[cfg(feature = "server")]
use std::time::Duration;

use super::RunningActions;
use crate::error::NavigationError;
use crate::location::Base;
use crate::platform::{AnyArc, dyn_shared};

/// What applies to a whole router.
pub(crate) struct Settings {
    pub(crate) base: Base,
    pub(crate) strict_slashes: bool,
    pub(crate) max_url_length: usize,
    pub(crate) max_query_pairs: usize,
    #[cfg(feature = "serde")]
    pub(crate) max_hand_off_size: usize,
    #[cfg(feature = "server")]
    pub(crate) max_form_pause: Duration,
    pub(crate) max_abandoned_actions: usize,
    pub(crate) actions: RunningActions,
    pub(crate) config: Vec<Config>,
    pub(crate) error_maps: Vec<ErrorMap>,
    pub(crate) shows_wrap_errors: bool,
}

type ErrorMap = Box<dyn_shared!(Fn(&(dyn Error + 'static)) -> Option<NavigationError>)>;

impl Default for Settings {
    fn default() -> Self {
        Self {
            base: Base::default(),
            strict_slashes: false,
            max_url_length: 16 * 1024,
            max_query_pairs: 1000,
            #[cfg(feature = "serde")]
            max_hand_off_size: 1024 * 1024,
            #[cfg(feature = "server")]
            max_form_pause: Duration::from_secs(30),
            max_abandoned_actions: 100,
            actions: RunningActions::default(),
            config: Vec::new(),
            error_maps: Vec::new(),
            shows_wrap_errors: false,
        }
    }
}

pub(crate) struct Config {
    pub(crate) value: AnyArc,
    #[cfg(feature = "serde")]
    pub(crate) public: Option<Public>,
}

/// The part of a piece of config that lets it travel to the browser.
#[cfg(feature = "serde")]
pub(crate) struct Public {
    pub(crate) key: &'static str,
    pub(crate) json: String,
    /// Reads the value under a key from a hand-off.
    pub(crate) read: fn(&crate::hand_off::Received, key: &str) -> Option<AnyArc>,
}
