//! The browser as the oracle: a scenario runs once with ordinary page loads and once with the app,
//! on the same markup, and a visitor must see the same.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Deref;

use browser_tests::Browser;
use serde_json::{Value, json};

use crate::fixture::{App, Mode};

mod arriving;
mod clicks;
mod history;

const TALL: &str = "<div class=tall></div>";

/// Counts the documents. A browser can empty its back/forward cache at any time, so they are kept out of
/// it: in Firefox by an `unload` handler, and in Chromium by a message.
const SET_UP: &str = "if (top == window && location.protocol == 'http:') {
    sessionStorage.documents = +(sessionStorage.documents ?? 0) + 1;
    window.channel = new BroadcastChannel('documents');
    channel.onmessage = onunload = () => {};
    addEventListener('load', () => channel.postMessage(''));
}";

/// What the app adds for screen readers is left out: its live region, and the focus on a heading.
const SIGHT: &str = "(async expected => {
    await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
    const all = selector => [...Document.prototype.querySelectorAll.call(document, selector)];
    const name = it => it.id || it.localName, path = url => url.replace(location.origin, '');
    const near = (top, known) => Math.abs(top - known) <= 1 ? known : Math.round(top);
    const hasFocus = it => it == Reflect.get(Document.prototype, 'activeElement', document);
    const parts = all('body > :not(#tower-nav-announcer)');
    return {
        url: path(location.href),
        history: navigation.entries().map(it => path(it.url)),
        entry: navigation.currentEntry.index,
        text: parts.map(it => it.innerText),
        shadows: all('*').filter(it => it.shadowRoot).map(it => it.shadowRoot.textContent),
        fields: all('input,textarea,select').map(it => [name(it), it.value, it.checked ?? null]),
        scroll: all('*').filter(it => it.scrollTop)
            .map((it, index) => [name(it), near(it.scrollTop, expected?.scroll[index]?.[1])]),
        heading: all('h1').map(it => Math.round(it.getBoundingClientRect().left)),
        focus: all('body :not([tabindex])').filter(hasFocus).map(name),
        tabindex: all('[tabindex]').filter(it => it.localName == 'body' || !hasFocus(it)).map(name),
        target: all(':target').map(name),
        open: all('[open],:popover-open').map(name),
    };
})";

struct Visit<'a> {
    app: App,
    has_app: bool,
    /// What ordinary loads showed, and the app has yet to.
    sights: &'a RefCell<VecDeque<Value>>,
}

/// Runs a scenario both ways, from `/free/a`, on pages at `/free/a`, `/free/b` and so on. Gives how
/// many more documents the run with the app loaded.
#[must_use]
fn compare(browser: Browser, layout: &str, contents: &[&str], scenario: impl Fn(&Visit)) -> u64 {
    let page = |(id, content)| {
        (
            format!("/free/{id}"),
            json!({ "layout": layout, "content": content }),
        )
    };
    let pages: Value = ('a'..).zip(contents).map(page).collect();
    let sights = &RefCell::default();
    let [_, documents] = [false, true].map(|has_app| {
        let script = format!("probe.starts = {has_app}; window.sight = {SIGHT}; {SET_UP}");
        let app = App::prepare(browser, Mode::Path, pages.clone(), &script);
        app.visit(&app.url("/free/a"));
        let visit = Visit {
            app,
            has_app,
            sights,
        };
        visit.sees("a");
        scenario(&visit);
        visit.eval("sessionStorage.documents - 1")
    });
    documents.as_u64().unwrap()
}

impl Visit<'_> {
    /// Waits to be at this URL under `/free/`, and compares the two runs there.
    #[track_caller]
    fn sees(&self, url: &str) {
        self.wait_for_value("location.href", self.url(&format!("/free/{url}")));
        self.wait_for("document.readyState == 'complete' && window.start");
        if self.has_app {
            self.wait_until_ready();
            let expected = self.sights.borrow_mut().pop_front().unwrap();
            self.wait_for_value(&format!("sight({expected})"), expected);
        } else {
            let mut last = Value::Null;
            self.wait("the page to settle", || {
                let sight = self.eval("sight()");
                std::mem::replace(&mut last, sight) == last
            });
            self.sights.borrow_mut().push_back(last);
        }
    }

    #[track_caller]
    fn follows(&self, selector: &str, url: &str) {
        self.click(selector);
        self.sees(url);
    }

    #[track_caller]
    fn goes(&self, delta: isize, url: &str) {
        self.go(delta);
        self.sees(url);
    }
}

impl Deref for Visit<'_> {
    type Target = App;

    fn deref(&self) -> &App {
        &self.app
    }
}
