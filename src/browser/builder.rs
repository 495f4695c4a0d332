use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use web_sys::Element;

use super::address::{self, Address};
use super::app::App;
use super::dom;
use super::entries::Entries;
use super::error::StartError;
use super::history::TabHistory;
use super::links::Links;
use super::screen::{DomScreen, Mounts};
use super::scroll::Scroll;
use super::served;
use super::storage::Storage;
use super::tab::Tab;
use crate::html::{Html, marks};
use crate::location::Location;
use crate::navigator::{Navigator, NavigatorBuilder};
use crate::platform::opaque_debug;
use crate::router::Router;

/// Sets up an [`App`].
#[must_use = "call `start` to run the app"]
pub struct AppBuilder {
    router: Router<Html>,
    navigator: NavigatorBuilder<Html>,
    is_hash_mode: bool,
    /// In hash mode, the path of the app's document if other paths lead to it too.
    document: Option<String>,
    storage: Storage,
    root: Option<Element>,
    updates_meta: bool,
    mounts: Mounts,
    /// The navigator, once there is one.
    running: Rc<OnceCell<Navigator<Html>>>,
}

opaque_debug!(AppBuilder);

impl AppBuilder {
    pub(super) fn new(router: Router<Html>) -> Self {
        Self {
            navigator: Navigator::builder(router.clone()),
            router,
            is_hash_mode: false,
            document: None,
            storage: Storage::default(),
            root: None,
            updates_meta: true,
            mounts: Mounts::default(),
            running: Rc::default(),
        }
    }

    /// Keeps the location in the URL's fragment, as in `index.html#/books/7`, for hosts that serve
    /// nothing but files. Links are written as for paths, or as `#/books/7`.
    pub fn hash_mode(mut self) -> Self {
        self.is_hash_mode = true;
        self
    }

    /// Like [`hash_mode`](Self::hash_mode), for a host that answers other paths with the app's document
    /// too. `document` is that document's own path, such as `/` or `/app/index.html`.
    ///
    /// A visitor who arrives at `/books/7` is then at `/#/books/7`, with no load and no history entry.
    pub fn hash_mode_at(mut self, document: &str) -> Self {
        self.document = Some(document.to_owned());
        self.hash_mode()
    }

    /// Sets where active views and saved state are kept. The default is [`Storage::Session`]. If
    /// the browser forbids that storage, they are kept in memory.
    pub fn storage(mut self, storage: Storage) -> Self {
        self.storage = storage;
        self
    }

    /// Sets the element that pages are displayed in. The default is `<body>`.
    pub fn root(mut self, root: Element) -> Self {
        self.root = Some(root);
        self
    }

    /// Sets whether meta tags follow the page, as they do by default. The title always does.
    pub fn update_meta(mut self, update: bool) -> Self {
        self.updates_meta = update;
        self
    }

    /// Adds a hook for elements with `data-mount="name"`, those of the served page too.
    ///
    /// It runs once such an element is in the document. The closure that it returns runs when the
    /// element has been removed, or the app stops. An element whose attributes differ on the next
    /// page is replaced, and so mounted afresh, unless the visitor is typing in it.
    pub fn on_mount<Unmount: FnOnce() + 'static>(
        mut self,
        name: &'static str,
        mut hook: impl FnMut(Element) -> Unmount + 'static,
    ) -> Self {
        self.mounts
            .add(name, Box::new(move |element| Box::new(hook(element))));
        self
    }

    /// Like [`on_mount`](Self::on_mount), for a hook that navigates, submits or observes.
    pub fn on_mount_with_navigator<Unmount: FnOnce() + 'static>(
        self,
        name: &'static str,
        mut hook: impl FnMut(Element, &Navigator<Html>) -> Unmount + 'static,
    ) -> Self {
        let running = self.running.clone();
        self.on_mount(name, move |element| {
            hook(
                element,
                running.get().expect("no hook runs before the start"),
            )
        })
    }

    /// Sets the navigator's hooks and limits. Its history and screen are always the browser's, and
    /// a store of your own is used with [`Storage::Memory`] only.
    pub fn navigator(
        mut self,
        configure: impl FnOnce(NavigatorBuilder<Html>) -> NavigatorBuilder<Html>,
    ) -> Self {
        self.navigator = configure(self.navigator);
        self
    }

    /// Takes over the page. The first navigation begins once the caller has returned.
    ///
    /// # Errors
    ///
    /// If there is no document with a `<body>`, another app is running in it, or
    /// [`hash_mode_at`](Self::hash_mode_at) was given no path.
    pub fn start(self) -> Result<App, StartError> {
        if App::is_running() {
            return Err(StartError::AlreadyRunning);
        }
        if let Some(document) = &self.document {
            let document = Location::parse(document).map_err(|_| StartError::DocumentIsNoPath)?;
            address::move_to_hash(&document, &self.router.table.settings.base);
        }
        let tab = Rc::new(self.tab().ok_or(StartError::NoWindow)?);
        let body = dom::relative(&tab.document, "body").ok_or(StartError::NoBody)?;
        tab.scroll.load();

        let mut navigator = self.navigator;
        if let Some(store) = self.storage.open(&tab.window) {
            navigator = navigator.store(store);
        }
        // Each is for one navigation, and would be stale for an app that is started later.
        let take =
            |id| dom::found(dom::ask(&tab.document, "getElementById", id)).inspect(dom::detach);
        #[cfg(feature = "serde")]
        if let Some(script) = take(marks::HAND_OFF_ID) {
            navigator = navigator.hand_off(dom::text(&script, "textContent"));
        }
        if take(marks::FAILED_POST_ID).is_some() {
            navigator = navigator.after_failed_post();
        }

        let root = self.root.map_or_else(|| body.clone(), Into::into);
        let router = self.router.clone();
        let screen = DomScreen::new(&tab, router, body, root, self.updates_meta, self.mounts);
        let (history, on_traversal) = TabHistory::new(&tab);
        let (navigator, driver) = navigator
            .in_document(screen.is_served(), served::from_code)
            .screen(screen)
            .build_on(Box::new(history));
        self.running.get_or_init(|| navigator.clone());
        let links = Links {
            tab,
            router: self.router,
            navigator,
        };
        Ok(App::run(links, driver, on_traversal))
    }

    fn tab(&self) -> Option<Tab> {
        let window = web_sys::window()?;
        let document = window.document()?;
        let base = &self.router.table.settings.base;
        let address = Address {
            bar: window.location(),
            hash_root: self
                .is_hash_mode
                .then(|| base.prepend(&Location::default())),
        };
        Some(Tab {
            html: dom::relative(&document, "documentElement")?,
            displayed: RefCell::new(address.current()),
            entries: Entries::new(&window, window.history().ok()?),
            scroll: Scroll::new(&window, self.storage),
            trigger: RefCell::new(None),
            refused: RefCell::new(None),
            sending: Cell::default(),
            lent_focus: Cell::new(None),
            is_leaving: Cell::new(false),
            address,
            document,
            window,
        })
    }
}
