//! Each layer of the middleware, on the browser's clock, timers and tasks.

use std::future::ready;
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use axum::http::header::SET_COOKIE;
use axum::routing::{get, post};
use browser_tests::{Browser, Site, Tab, app_files};
use serde_json::{Value, json};
use tower::service_fn;
use tower_nav::server::HttpService;
use tower_nav::{BoxError, Html};
use tower_nav_middleware::analytics::AnalyticsLayer;
use tower_nav_middleware::fixtures::Fixtures;
use tower_nav_middleware::flash::Flash;

const HEAD: &str = r#"<script type="module">
    import init, { Handle } from '/web/middleware_app.js';
    await init();
    window.app = new Handle(probe.interval);
</script>"#;

/// `script` says how each request for a book ends: with a status, or held until `release`. After
/// that they answer `v1`, `v2` and so on, by their number.
const PROBE: &str = "
    window.probe = {
        interval: 3600000, role: '', sessions: 0, script: [], calls: [], lines: [],
        request(name, signal) {
            if (name == 'role') {
                this.sessions++;
                return this.role == null ? Promise.reject(503) : Promise.resolve(this.role);
            }
            const answer = 'v' + this.calls.push({ at: performance.now(), signal });
            const ending = this.script.shift();
            if (ending == 'held') return new Promise(resolve => this.release = () => resolve(answer));
            return ending ? Promise.reject(ending) : Promise.resolve(answer);
        },
        async send(batch) { navigator.sendBeacon('/collect', batch) },
        trace(line) { this.lines.push(line) },
    };";

struct Shop {
    tab: Tab,
    site: Site,
    /// The events that the browser has sent.
    collected: Arc<Mutex<Vec<Value>>>,
}

impl Shop {
    fn open(path: &str, script: &str) -> Self {
        let collected = Arc::<Mutex<Vec<Value>>>::default();
        let shop = Self {
            tab: Tab::new(Browser::Chromium),
            site: Site::serve(|| site(collected.clone())),
            collected,
        };
        shop.on_each_document(&format!("{PROBE} {script}"));
        shop.visit(&shop.site.url(path));
        shop.wait_until_ready();
        shop
    }

    /// Navigates, and gives the heading.
    #[track_caller]
    fn push(&self, path: &str) -> String {
        self.eval(&format!("app.push('{path}')"));
        self.text("h1")
    }

    /// Leaves a page and comes back to it.
    #[track_caller]
    fn revisit(&self, path: &str) -> String {
        self.push("/");
        self.push(path)
    }

    /// Waits until the server has exactly these events, as URL and outcome.
    #[track_caller]
    fn collects(&self, expected: &[[&str; 2]]) {
        let collected = || self.collected.lock().unwrap();
        self.wait("the events", || collected().len() >= expected.len());
        let seen: Vec<_> = collected()
            .iter()
            .map(|it| json!([it["url"], it["outcome"]]))
            .collect();
        assert_eq!(json!(seen), json!(expected));
    }
}

impl Deref for Shop {
    type Target = Tab;

    fn deref(&self) -> &Tab {
        &self.tab
    }
}

fn site(collected: Arc<Mutex<Vec<Value>>>) -> axum::Router {
    let analytics = AnalyticsLayer::new(service_fn(|_| ready(Ok::<_, BoxError>(()))));
    let router = middleware_test_app::router(analytics, Fixtures::All);
    let collect = async move |batch: String| {
        let events: Vec<Value> = serde_json::from_str(&batch).unwrap();
        collected.lock().unwrap().extend(events);
    };
    app_files("middleware_app")
        .route("/collect", post(collect))
        .route(
            "/api/save",
            post(async || [(SET_COOKIE, Flash::info("Posted").to_set_cookie())]),
        )
        .route(
            "/plain",
            get(async || axum::response::Html("<h1>Plain</h1>")),
        )
        .fallback_service(HttpService::new(router).head(Html::markup(HEAD)))
}

#[test]
fn auth_takes_the_first_session_from_the_page_and_then_loads_one_per_navigation() {
    let shop = Shop::open("/", "probe.role = 'admin'");
    assert_eq!(shop.eval("probe.sessions"), 0);
    assert_eq!(shop.push("/admin/help"), "Help");
    assert_eq!(shop.eval("probe.sessions"), 1);
}

#[test]
fn auth_sends_strangers_to_log_in_checks_roles_and_fails_closed() {
    let shop = Shop::open("/", "");
    assert_eq!(shop.push("/account?tab=a#b"), "/account?tab=a#b");
    assert_eq!(shop.eval("location.pathname"), "/login");

    shop.eval("probe.role = 'reader'");
    assert_eq!(
        [shop.push("/admin"), shop.push("/admin/help")],
        ["403", "Help"]
    );

    shop.eval("probe.role = null");
    assert_eq!([shop.push("/account"), shop.push("/")], ["503", "Home"]);
    shop.expect_error("503");
}

#[test]
fn timeout_gives_a_504_and_aborts_the_request() {
    let shop = Shop::open("/", "probe.script = ['held']");
    assert_eq!(shop.push("/hasty"), "504");
    assert_eq!(shop.eval("probe.calls[0].signal.aborted"), true);
    shop.expect_error("no answer within 50 ms");
}

#[test]
fn timeout_longer_than_a_timer_can_hold_does_not_fire_at_once() {
    let shop = Shop::open("/", "probe.script = ['held']");
    shop.eval("setTimeout(() => probe.release(), 200); app.push('/patient')");
    assert_eq!(shop.text("h1"), "v1");
}

#[test]
fn retry_backs_off_and_leaves_a_404_alone() {
    let shop = Shop::open("/", "probe.script = [503, 429, null, 404]");
    assert_eq!(shop.push("/retried"), "v3");
    let waits = "probe.calls.slice(1).map((call, before) => call.at - probe.calls[before].at)";
    let waits = shop.eval(waits);
    // Half of 100 and of 200 ms, less what the browser rounds off.
    assert!(
        waits[0].as_f64() >= Some(48.0) && waits[1].as_f64() >= Some(98.0),
        "{waits}"
    );
    assert_eq!(shop.revisit("/retried"), "404");
    assert_eq!(shop.eval("probe.calls.length"), 4);
}

#[test]
fn cache_keeps_a_result_until_it_expires_or_is_refreshed() {
    let shop = Shop::open("/", "");
    assert_eq!(
        [shop.push("/cached"), shop.revisit("/cached")],
        ["v1", "v1"]
    );
    shop.eval("app.refresh()");
    assert_eq!([shop.text("h1"), shop.revisit("/cached")], ["v2", "v2"]);

    assert_eq!(shop.push("/expiring"), "v3");
    shop.wait("the expiry", || shop.revisit("/expiring") == "v4");
}

#[test]
fn cache_revalidates_in_the_background_after_the_visitor_has_moved_on() {
    let shop = Shop::open("/", "probe.script = [null, 'held', 'held']");
    for _ in 0..3 {
        assert_eq!(shop.revisit("/stale"), "v1");
    }
    shop.push("/");
    assert_eq!(
        shop.eval("[probe.calls.length, probe.calls[1].signal.aborted]"),
        json!([2, false])
    );
    shop.eval("probe.release()");
    assert_eq!(shop.push("/stale"), "v2");
}

#[test]
fn fixtures_follow_the_servers_switch() {
    let shop = Shop::open("/", "");
    assert_eq!(shop.push("/fixture"), "canned");
    assert_eq!(shop.eval("probe.calls.length"), 0);
}

#[test]
fn flash_survives_a_redirect_and_shows_once_whichever_side_sent_it() {
    let shop = Shop::open("/save", "");
    assert_eq!(shop.text("#flash"), "<b>Saved</b>");
    assert_eq!(shop.eval("document.cookie"), "");
    shop.push("/login");
    assert_eq!(shop.text("#flash"), "");

    shop.push("/save");
    assert_eq!(shop.text("#flash"), "<b>Saved</b>");
    shop.eval("app.refresh()");
    assert_eq!(shop.text("#flash"), "");
}

#[test]
fn flash_from_an_apis_answer_shows_on_the_next_page_and_not_after_a_reload() {
    let shop = Shop::open("/login", "");
    shop.eval("fetch('/api/save', { method: 'POST' }).then(() => app.push('/'))");
    assert_eq!(shop.text("#flash"), "Posted");
    shop.reload();
    shop.wait_until_ready();
    assert_eq!(shop.text("#flash"), "");
}

#[test]
fn trace_opens_spans_for_the_navigation_and_its_steps() {
    let shop = Shop::open("/", "");
    shop.eval("probe.lines = []");
    shop.push("/traced/7");
    let lines: Vec<String> = serde_json::from_value(shop.eval("probe.lines")).unwrap();
    for (line, parts) in [
        (
            0,
            [
                r#"navigation{otel.name="/traced/:id""#,
                r#"step.outcome="ok""#,
            ],
        ),
        (
            1,
            [
                "http.response.status_code=200",
                "navigation ended duration_ms=",
            ],
        ),
    ] {
        assert!(
            parts.iter().all(|part| lines[line].contains(part)),
            "{lines:#?}"
        );
    }
}

#[test]
fn analytics_sends_after_its_interval_and_marks_an_overtaken_navigation() {
    let shop = Shop::open("/", "probe.interval = 20; probe.script = ['held']");
    shop.collects(&[["/", "page"]]);
    shop.eval("void app.push('/patient?secret')");
    shop.wait_for("probe.release");
    shop.push("/login");
    shop.wait("the events", || shop.collected.lock().unwrap().len() == 3);
    // Beacons can overtake each other.
    shop.collected
        .lock()
        .unwrap()
        .sort_by_key(|it| it["url"].as_str().map(str::len));
    shop.collects(&[["/", "page"], ["/login", "page"], ["/patient", "dropped"]]);
}

#[test]
fn analytics_flushes_when_the_tab_is_hidden() {
    let shop = Shop::open("/", "");
    shop.push("/login");
    shop.collects(&[]);

    shop.call(
        "Emulation.setFocusEmulationEnabled",
        json!({ "enabled": false }),
    );
    let window = shop.call("Browser.getWindowForTarget", json!({}))["windowId"].take();
    let minimized = json!({ "windowId": window, "bounds": { "windowState": "minimized" } });
    shop.call("Browser.setWindowBounds", minimized);
    shop.wait_for("document.hidden");
    shop.collects(&[["/", "page"], ["/login", "page"]]);

    shop.push("/fixture");
    shop.collects(&[["/", "page"], ["/login", "page"], ["/fixture", "page"]]);
}

#[test]
fn analytics_flushes_when_the_page_is_left() {
    let shop = Shop::open("/", "");
    shop.visit(&shop.site.url("/plain"));
    shop.collects(&[["/", "page"]]);
}

#[test]
fn analytics_counts_what_a_failing_sink_loses_and_stops_listening_on_shutdown() {
    let count =
        "for (const [method, change] of [['addEventListener', 1], ['removeEventListener', -1]]) {
        const real = window[method];
        window[method] = (type, ...rest) => {
            if (type == 'visibilitychange') probe.listeners = (probe.listeners ?? 0) + change;
            real.call(window, type, ...rest);
        };
    }";
    let shop = Shop::open(
        "/",
        &format!("probe.send = () => Promise.reject(); {count}"),
    );
    assert_eq!(shop.push("/fixture"), "canned");
    let listeners = shop.eval("probe.listeners").as_i64().unwrap();
    shop.eval("app.shutdown()");
    assert_eq!(
        shop.eval("[app.dropped(), probe.listeners]"),
        json!([2, listeners - 1])
    );
}
