use std::error::Error;
use std::sync::Arc;

use super::Router;
use crate::error::{self, BuildError, Fault, NavigationError};
use crate::location::Base;
use crate::pipeline::Listener;
use crate::platform::{MaybeSend, MaybeSync, Spread, opaque_debug};
use crate::request::NavigationRequest;
use crate::scope::{Compiler, Scope, level_methods, scope_methods};
use crate::table::{Config, Settings};

/// A route table in the making: the root [`Scope`](crate::Scope), and the router's settings.
///
/// Its layers and filters run for every URL, also for those that match no route.
#[must_use = "call `build` to get the router"]
pub struct RouterBuilder<V> {
    pub(crate) root: Scope<V>,
    options: Box<Options>,
}

/// Boxed, so that a long chain of calls moves little and compiles fast.
#[derive(Default)]
struct Options {
    settings: Settings,
    listeners: Vec<Listener>,
    faults: Vec<Fault>,
}

opaque_debug!(RouterBuilder<V>);

impl<V: MaybeSend + 'static> RouterBuilder<V> {
    pub(super) fn new() -> Self {
        Self {
            root: Scope::new(),
            options: Box::default(),
        }
    }

    /// Checks the table and builds the router.
    ///
    /// # Errors
    ///
    /// With every fault in the table.
    pub fn build(self) -> Result<Router<V>, BuildError> {
        let Options {
            settings,
            listeners,
            faults,
        } = *self.options;
        let table = Compiler::new(Arc::new(settings), listeners.into(), faults).root(self.root)?;
        Ok(Router {
            table: Arc::new(Spread::new(table)),
            wrapped: None,
        })
    }

    scope_methods!(root);
    level_methods!(root.level);

    /// Adds a listener that sees every error once, with its request, whether or not a handler takes
    /// it: also a miss, and a failure that stays inside a slot or an optional layout.
    pub fn inspect_errors<F>(mut self, listener: F) -> Self
    where
        F: Fn(&NavigationRequest, &NavigationError) + MaybeSend + MaybeSync + 'static,
    {
        self.options.listeners.push(Arc::new(listener));
        self
    }

    /// Gives a status to errors of a foreign type, which would otherwise be a 500. With `None` one
    /// still is.
    ///
    /// ```
    /// use std::io::{Error, ErrorKind};
    /// use tower_nav::{Html, NavigationError, Router};
    ///
    /// let router = Router::<Html>::builder().map_error(|error: &Error| {
    ///     (error.kind() == ErrorKind::NotFound).then(NavigationError::not_found)
    /// });
    /// ```
    ///
    /// It is found among an error's causes too, unless there is a [`NavigationError`] among them.
    /// Listeners, handlers, views and the log get the new error, with the old as its source. Layers get
    /// the old.
    pub fn map_error<E, F>(mut self, map: F) -> Self
    where
        E: Error + 'static,
        F: Fn(&E) -> Option<NavigationError> + MaybeSend + MaybeSync + 'static,
    {
        let maps = &mut self.options.settings.error_maps;
        maps.push(Box::new(move |error| map(error::find(error)?)));
        self
    }

    /// With `true`, the errors of layers [around the router](Router::wrap) go to the handlers and error
    /// views. No step runs for that, so the page has only the layouts of scopes that had been entered.
    pub fn show_wrap_errors(mut self, shows: bool) -> Self {
        self.options.settings.shows_wrap_errors = shows;
        self
    }

    /// Gives every step and layout a value to [read](NavigationRequest::config). It never leaves
    /// the process.
    pub fn config<T: MaybeSend + MaybeSync + 'static>(mut self, value: T) -> Self {
        self.options.settings.config.push(Config {
            value: Arc::new(value),
            #[cfg(feature = "serde")]
            public: None,
        });
        self
    }

    /// Like [`config`](Self::config), but a server embeds it in every page under `key`, for anyone
    /// to read. In the browser, the server's value takes the place of the one given here.
    #[cfg(feature = "serde")]
    pub fn public_config<T>(mut self, key: &'static str, value: T) -> Self
    where
        T: serde::Serialize + serde::de::DeserializeOwned + MaybeSend + MaybeSync + 'static,
    {
        let config = &mut self.options.settings.config;
        let is_taken = config
            .iter()
            .filter_map(|it| it.public.as_ref())
            .any(|it| it.key == key);
        let reason = match serde_json::to_string(&value) {
            Ok(_) if is_taken => "its key is used twice".to_owned(),
            Ok(json) => {
                let read = |received: &crate::hand_off::Received, key: &str| {
                    Some(Arc::new(received.config::<T>(key)?) as _)
                };
                let public = Some(crate::table::Public { key, json, read });
                config.push(Config {
                    value: Arc::new(value),
                    public,
                });
                return self;
            }
            Err(error) => error.to_string(),
        };
        self.options.faults.push(Fault::Setting {
            setting: format!("the config `{key}`"),
            reason,
        });
        self
    }

    /// Serves the app under a path, such as `/shop`.
    ///
    /// Patterns are written without it. It is put in front of redirects, of what
    /// [`href`](NavigationRequest::href) and [`url_for`](Router::url_for) give, and of history entries.
    pub fn base(mut self, path: &str) -> Self {
        match Base::parse(path) {
            Ok(base) => self.options.settings.base = base,
            Err(error) => self.options.faults.push(Fault::Setting {
                setting: format!("the base path `{path}`"),
                reason: error.to_string(),
            }),
        }
        self
    }

    /// With `true`, a missing or extra final slash is a miss. By default it redirects.
    pub fn strict_slashes(mut self, strict: bool) -> Self {
        self.options.settings.strict_slashes = strict;
        self
    }

    /// Sets the length in bytes, once percent-encoded, past which a URL is a 414. The default is 16 KiB.
    pub fn max_url_length(mut self, bytes: usize) -> Self {
        self.options.settings.max_url_length = bytes;
        self
    }

    /// Sets the number of pairs past which a query is a 400. The default is 1,000.
    pub fn max_query_pairs(mut self, pairs: usize) -> Self {
        self.options.settings.max_query_pairs = pairs;
        self
    }

    /// Sets how long a server waits for the next piece of a form, before it answers 408. The default is 30
    /// seconds.
    #[cfg(feature = "server")]
    pub fn max_form_pause(mut self, pause: std::time::Duration) -> Self {
        self.options.settings.max_form_pause = pause;
        self
    }

    /// Sets how many actions can be running for requests that have ended, before a new submission is a 503.
    /// Each holds its form in memory. The default is 100.
    pub fn max_abandoned_actions(mut self, count: usize) -> Self {
        self.options.settings.max_abandoned_actions = count;
        self
    }

    /// Sets how many bytes of JSON the steps of one page can hand off. The default is 1 MiB.
    ///
    /// A result that does not fit is left out and logged, and the browser fetches it.
    #[cfg(feature = "serde")]
    pub fn max_hand_off_size(mut self, bytes: usize) -> Self {
        self.options.settings.max_hand_off_size = bytes;
        self
    }
}
