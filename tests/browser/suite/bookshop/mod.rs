//! The bookshop's real binary and browser half, as a visitor meets them.

use std::ops::Deref;

use browser_tests::{Browser, Server, Tab, app_folder};
use serde_json::json;

mod browsing;
mod editing;
mod endurance;
mod in_both_browsers;
mod network;
mod without_scripts;

const EDIT: &str = "/admin/books/7/edit";

/// A shop of its own, and a tab on it.
struct Shop {
    tab: Tab,
    origin: String,
    _server: Server,
}

impl Shop {
    fn start() -> Self {
        Self::start_in(Browser::Chromium)
    }

    fn start_in(browser: Browser) -> Self {
        let server = Server::start("BOOKSHOP", |command| {
            command
                .env("BOOKSHOP_ADDR", "127.0.0.1:0")
                .env("BOOKSHOP_WEB", app_folder("bookshop"))
                .env("RUST_LOG", "off")
                .env_remove("BOOKSHOP_DB")
        });
        Self {
            tab: Tab::new(browser),
            origin: server.origin.clone(),
            _server: server,
        }
    }

    fn open(path: &str) -> Self {
        let shop = Self::start();
        shop.load(path);
        shop
    }

    /// Opens a page that needs a login, by way of the login form.
    fn open_as(name: &str, path: &str) -> Self {
        let shop = Self::open(path);
        shop.sign_in(name);
        shop
    }

    fn url(&self, path: &str) -> String {
        [&self.origin, path].concat()
    }

    fn load(&self, path: &str) {
        self.visit(&self.url(path));
        self.wait_until_ready();
    }

    /// Until its stylesheet is there, the things to click on a new document can still move.
    fn turn_page(&self, action: impl FnOnce()) {
        self.loading(action);
        self.wait_for("document.readyState == 'complete'");
    }

    fn sign_in(&self, name: &str) {
        self.type_into("[name=user]", name);
        self.type_into("[name=password]", name);
        self.click("main button");
        self.wait_for("location.pathname != '/login' && document.readyState == 'complete'");
    }

    fn follow(&self, href: &str) {
        self.click(&format!("a[href='{href}']"));
    }

    #[track_caller]
    fn shows(&self, heading: &str, path: &str) {
        self.wait_for_text("main h1", heading);
        self.wait_for_value("location.href", self.url(path));
    }

    #[track_caller]
    fn has(&self, selector: &str) {
        self.wait_for(&format!(
            "document.querySelector({})?.checkVisibility()",
            json!(selector)
        ));
    }

    #[track_caller]
    fn lacks(&self, selector: &str) {
        self.wait_for(&format!(
            "!document.querySelector({})?.checkVisibility()",
            json!(selector)
        ));
    }

    /// The pages and the data that scripts have requested.
    fn fetched(&self) -> Vec<String> {
        let requests = self.requests("Fetch");
        let paths = requests
            .iter()
            .filter_map(|url| url.strip_prefix(&self.origin));
        let wanted = paths.filter(|path| !path.starts_with("/assets"));
        wanted.map(str::to_owned).collect()
    }

    fn set_offline(&self, offline: bool) {
        let conditions = json!({ "offline": offline, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1 });
        self.call("Network.emulateNetworkConditions", conditions);
    }
}

impl Deref for Shop {
    type Target = Tab;

    fn deref(&self) -> &Tab {
        &self.tab
    }
}
