//! The test app, served and opened in each of the ways that it can run.

use std::ops::Deref;
use std::sync::Arc;

use axum::extract::Path;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::middleware::map_response;
use axum::response::{self, IntoResponse, Response};
use axum::routing::{any, get};
use browser_tests::{Browser, Site, Tab, app_files};
use serde_json::{Value, json};
use tokio::sync::watch;
use tower_nav::server::HttpService;
use tower_nav::{Html, StatusCode};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    /// A server renders the first page.
    Path,
    /// The same, under `/app`.
    Base,
    /// One static file, with the location in its fragment.
    Hash,
}

/// Makes each function a test for each mode.
macro_rules! in_modes {
    ($modes:tt $(fn $name:ident($mode:ident) $body:block)+) => {
        $(in_modes!(@one $modes $name $mode $body);)+
    };
    (@one [$($test:ident: $variant:ident),+] $name:ident $mode:ident $body:block) => {
        mod $name {
            use super::*;

            fn run($mode: Mode) $body

            $(#[test]
            fn $test() {
                run(Mode::$variant);
            })+
        }
    };
}
pub(crate) use in_modes;

/// Makes each function a test for each browser.
macro_rules! in_browsers {
    ($(fn $name:ident($browser:ident) $body:block)+) => {
        $(mod $name {
            use super::*;
            use browser_tests::Browser;

            fn run($browser: Browser) $body

            #[test]
            fn chromium() {
                run(Browser::Chromium);
            }

            #[test]
            fn firefox() {
                run(Browser::Firefox);
            }
        })+
    };
}
pub(crate) use in_browsers;

/// Every test runs under this policy, which allows no inline script or style.
const POLICY: &str = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

const HEAD: &str =
    r#"<link rel="stylesheet" href="/style.css"><script type="module" src="/boot.js"></script>"#;

const STYLE: &str = "
    .tall { height: 3000px }
    header { position: fixed; top: 0; right: 0 }
    .box { height: 50px; overflow: auto }
    .pane { height: 300px; overflow: auto }";

/// These are served once the test calls [`App::release_files`].
const HELD_STYLE: &str = "h1 { margin-left: 77px }";
const HELD_IMAGE: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="2000"/>"#;

const BOOT: &str = "
    import init, { Handle } from '/web/test_app.js';
    const wasm = await init();
    window.memory = wasm.memory;
    window.start = () => window.app = new Handle(
        probe.base, probe.usesHash, probe.storage, probe.updatesMeta, document.querySelector(probe.root),
        probe.document);
    if (probe.starts) start();";

/// What the app's steps and hooks call. A request named in `held` waits for `release`.
const PROBE: &str = "
    window.$ = selector => document.querySelector(selector);
    window.probe = {
        storage: 'default', updatesMeta: true, root: null, starts: true,
        log: [], held: [], failing: [], waiting: {}, signals: {}, mayLeave: true, markup: {}, pages: {},
        note(event) { this.log.push(event) },
        request(name, signal) {
            this.note('fetch ' + name);
            this.signals[name] = signal;
            if (this.failing.includes(name)) return Promise.reject();
            if (!this.held.includes(name)) return Promise.resolve();
            return new Promise(resolve => this.waiting[name] = resolve);
        },
        release(name) { this.held = []; this.waiting[name](); delete this.waiting[name] },
        guard() { this.note('guard'); return this.mayLeave },
        part(path, name) { return (this.pages[path] ?? this.markup)[name] ?? '' },
    };";

pub(crate) struct App {
    tab: Tab,
    pub(crate) site: Site,
    pub(crate) mode: Mode,
    holds_files: watch::Sender<bool>,
}

impl App {
    /// Opens the app at `path`, and waits until it has taken over.
    pub(crate) fn open(mode: Mode, path: &str) -> Self {
        Self::open_with(mode, path, "")
    }

    /// The same, after running `script` in each new document.
    pub(crate) fn open_with(mode: Mode, path: &str, script: &str) -> Self {
        Self::prepare(Browser::Chromium, mode, json!({}), script).arrive(path)
    }

    /// Opens the home page in either browser.
    pub(crate) fn open_in(browser: Browser) -> Self {
        Self::prepare(browser, Mode::Path, json!({}), "").arrive("/")
    }

    fn arrive(self, path: &str) -> Self {
        self.visit(&self.url(path));
        self.wait_until_ready();
        self
    }

    /// Opens a page and loads the app, which waits for a call of `start()`.
    pub(crate) fn open_unstarted(mode: Mode, path: &str) -> Self {
        let app = Self::prepare(Browser::Chromium, mode, json!({}), "probe.starts = false");
        app.visit(&app.url(path));
        app.wait_for("window.start");
        app
    }

    /// `pages` has the markup of each part of the pages under `/free`, by path, for both halves.
    pub(crate) fn prepare(browser: Browser, mode: Mode, pages: Value, script: &str) -> Self {
        let tab = Tab::new(browser);
        let settings =
            json!({ "base": mode.base(), "usesHash": mode == Mode::Hash, "pages": pages });
        tab.on_each_document(&format!(
            "{PROBE} Object.assign(probe, {settings}); {script}"
        ));
        let (holds_files, is_held) = watch::channel(true);
        let site = Site::serve(|| site(mode, pages, is_held));
        Self {
            tab,
            site,
            mode,
            holds_files,
        }
    }

    pub(crate) fn release_files(&self) {
        self.holds_files.send_replace(false);
    }

    pub(crate) fn start(&self) {
        self.eval("void start()");
        self.wait_until_ready();
    }

    /// What the address bar holds for a path of the app.
    pub(crate) fn url(&self, path: &str) -> String {
        match self.mode {
            Mode::Hash => self.site.url(&format!("/index.html#{path}")),
            mode => self.site.url(&[mode.base(), path].concat()),
        }
    }

    /// Navigates from code, and expects the page to be shown.
    #[track_caller]
    pub(crate) fn push(&self, path: &str) {
        assert_eq!(self.eval(&format!("app.push({})", json!(path))), "Shown");
    }

    /// Waits until the page with this heading is displayed at this path.
    #[track_caller]
    pub(crate) fn shows(&self, heading: &str, path: &str) {
        let expected = json!([heading, self.url(path)]);
        self.wait_for_value("[$('h1').textContent, location.href]", expected);
    }

    /// Waits until the history has these paths, and is at the one with this index.
    #[track_caller]
    pub(crate) fn has_history(&self, paths: &[&str], index: usize) {
        let urls: Vec<_> = paths.iter().map(|path| self.url(path)).collect();
        self.wait(&format!("the history {paths:?} at {index}"), || {
            let (all, at) = self.history();
            all[1..] == urls && at == index + 1
        });
    }

    /// What the probe has logged that begins with `prefix`.
    pub(crate) fn log(&self, prefix: &str) -> Value {
        self.eval(&format!(
            "probe.log.filter(it => it.startsWith('{prefix}'))"
        ))
    }

    /// Navigates to a page that is made of this markup.
    #[track_caller]
    pub(crate) fn show(&self, path: &str, [layout, content, slot]: [&str; 3]) {
        let markup = json!({ "layout": layout, "content": content, "slot": slot });
        self.eval(&format!("probe.markup = {markup}"));
        self.push(path);
    }

    /// Refreshes the page, which has this content by now.
    #[track_caller]
    pub(crate) fn refresh_to(&self, content: &str) {
        let script = format!("probe.markup.content = {}; app.refresh()", json!(content));
        assert_eq!(self.eval(&script), "Shown");
    }

    pub(crate) fn reload(&self) {
        self.tab.reload();
        self.wait_until_ready();
    }

    #[track_caller]
    pub(crate) fn assert_one_document(&self) {
        assert_eq!(self.requests("Document").len(), 1);
    }
}

impl Deref for App {
    type Target = Tab;

    fn deref(&self) -> &Tab {
        &self.tab
    }
}

impl Mode {
    pub(crate) fn base(self) -> &'static str {
        if self == Self::Base { "/app" } else { "" }
    }
}

fn site(mode: Mode, pages: Value, is_held: watch::Receiver<bool>) -> axum::Router {
    let file = |kind, text| get(async move || ([(CONTENT_TYPE, kind)], text));
    let held = |kind, text| {
        let mut is_held = is_held.clone();
        get(async move || {
            drop(is_held.wait_for(|it| !it).await);
            ([(CONTENT_TYPE, kind)], text)
        })
    };
    let index = format!(
        r#"<!doctype html><title>Shell</title>{HEAD}<body class="shell"><p id="outside">Loading</p>
        <div id="root"></div>"#
    );
    let parts = move |path: &str, name: &str| match pages.get(path) {
        Some(page) => page[name].as_str().unwrap_or_default().to_owned(),
        None => format!("<h1>{name}</h1>"),
    };
    let pages = HttpService::new(browser_test_app::router(mode.base(), Arc::new(parts)))
        .head(Html::markup(HEAD));
    app_files("test_app")
        .route("/boot.js", file("text/javascript", BOOT))
        .route("/style.css", file("text/css", STYLE))
        .route(
            "/missing.css",
            get((StatusCode::NOT_FOUND, [(CONTENT_TYPE, "text/css")])),
        )
        .route("/sheets/{name}", get(sheet))
        .route("/held.css", held("text/css", HELD_STYLE))
        .route("/held.svg", held("image/svg+xml", HELD_IMAGE))
        .route("/index.html", get(async move || response::Html(index)))
        .route("/plain", any(async || response::Html("<h1>Plain</h1>")))
        .fallback_service(pages)
        .layer(map_response(async |mut response: Response| {
            response
                .headers_mut()
                .insert(CONTENT_SECURITY_POLICY, POLICY.parse().unwrap());
            response
        }))
}

/// Gives headings its name as `--sheet`. It is not cached, so that each load is a request.
pub(crate) async fn sheet(Path(name): Path<String>) -> impl IntoResponse {
    let headers = [(CONTENT_TYPE, "text/css"), (CACHE_CONTROL, "no-store")];
    (headers, format!("h1 {{ --sheet: {name} }}"))
}

/// The sheet whose rule wins.
pub(crate) const SHEET: &str = "getComputedStyle($('h1')).getPropertyValue('--sheet')";
