//! Served pages and POST forms, against a real server that notes each request.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use browser_tests::{Browser, Site, Tab};
use serde_json::json;

mod alone;
mod attributes;
mod forms;
mod messages;
mod pages;
mod server;

use server::Server;

/// What the browser's own fetches call.
const PROBE: &str = "
    window.$ = selector => document.querySelector(selector);
    window.probe = {
        asked: [],
        async request(name) { this.asked.push(name); return 'browser' },
        async send(batch) { await fetch('/collect', { method: 'POST', body: batch }) },
    };";

struct Visit {
    tab: Tab,
    site: Site,
    server: Arc<Server>,
}

impl Visit {
    fn open(browser: Browser, path: &str) -> Self {
        let server = Arc::<Server>::default();
        let (tab, site) = (Tab::new(browser), Site::serve(|| server::site(&server)));
        tab.on_each_document(PROBE);
        tab.visit(&site.url(path));
        tab.wait_until_ready();
        assert_eq!(server.take_requests().len(), 1);
        Self { tab, site, server }
    }

    /// Opens a served page with this content.
    fn with(browser: Browser, content: &str) -> Self {
        let visit = Self::open(browser, "/a");
        *visit.server.content.lock().unwrap() = content.into();
        visit.follow("/free");
        visit.shows("Free", "/free");
        visit.server.take_requests();
        visit
    }

    fn follow(&self, href: &str) {
        self.eval(&format!(
            "$('#go').href = {}; $('#go').click()",
            json!(href)
        ));
    }

    fn preload(&self, href: &str) {
        self.eval(&format!(
            "$('#go').href = {}; $('#go').dataset.preload = '';
            $('#go').dispatchEvent(new Event('mouseover', {{ bubbles: true }}))",
            json!(href)
        ));
        // The browser lists a request once its answer has arrived.
        self.wait_for(&format!(
            "performance.getEntriesByName(origin + {}).length",
            json!(href)
        ));
    }

    #[track_caller]
    fn shows(&self, heading: &str, path: &str) {
        let state = "[$('h1').textContent, location.href, !!$('[data-pending]')]";
        self.wait_for_value(state, json!([heading, self.site.url(path), false]));
    }

    /// Checks the requests since the last check.
    #[track_caller]
    fn has_asked(&self, expected: &[&str]) {
        let count = || self.server.requests.lock().unwrap().len();
        self.wait("the requests", || count() >= expected.len());
        assert_eq!(self.server.take_requests(), expected);
    }

    fn set_down(&self, is_down: bool) {
        self.server.is_down.store(is_down, Ordering::SeqCst);
    }

    fn redeploy(&self) {
        self.server.version.fetch_add(1, Ordering::SeqCst);
    }

    fn release(&self) {
        self.server.is_released.send_replace(true);
    }
}

impl Deref for Visit {
    type Target = Tab;

    fn deref(&self) -> &Tab {
        &self.tab
    }
}
